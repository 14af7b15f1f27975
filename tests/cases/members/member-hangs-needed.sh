# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a silent member that the pool needs is waited for, unless it is failed by order
# Needs: program:aclb module:aclb-testdisk module:dm-aclb

note "It has the only copy of dirty data."
rig_new 01 member_timeout_ms 500
rig_check 8192 256
rig_put 0 1024
td_set ssd0 hold=all
rig_flush &
flusher=$!
rig_awaits state=degraded members=AA silent_members=1
assert_match "$(aclb status pool || true)" 'silent, and some I/O waits'
rig_promptly rig_check 8192 256
rig_promptly rig_put 2048 1024
assert_fails rig_ended $flusher
td_release ssd0
wait $flusher
rig_awaits state=ok members=AA silent_members=0
rig_flush
rig_crash
rig_start 01
rig_check

note "Both mirrors hang at once."
rig_new 012 dirty_copies 2 member_timeout_ms 500
rig_put 0 1024
td_set ssd0 hold=all
td_set ssd1 hold=all
rig_flush &
flusher=$!
rig_awaits members=AAA silent_members=2

note "An order to drain waits for them, and does not keep out one to fail."
pool_message pool member 1 drain &
rig_awaits members=ADA
pool_message pool member 0 fail &
rig_awaits silent_members=2 members=FDA
td_release ssd1
wait $flusher
wait
td_release ssd0
rig_awaits members=FEA silent_members=0
rig_check

note "Both hang, though only one has anything to do."
rig_new 01 dirty_copies 2 member_timeout_ms 500
rig_put 0 128 conv=fsync
sleep 3
td_set ssd0 hold=all
td_set ssd1 hold=all
rig_check 0 8 &
rig_awaits silent_members=2
rig_is members=AA
td_set ssd0 hold=none
td_set ssd1 hold=none
wait $!

note "An origin is shown as silent too."
rig_new 0 member_timeout_ms 500
td_set origin hold=read
rig_check 0 8 &
rig_awaits silent_origins=1 silent_members=0
assert_match "$(aclb status pool || true)" 'origin is silent'
td_release origin
wait $!
rig_is silent_origins=0
