# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a write waits while a member's failure is weighed, and does not share in its loss
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
rig_put 0 1024 conv=fsync
rig_put 0 1024

# Once ssd0 has failed, the pool asks whether ssd1 still answers.
td_set ssd1 hold=read@0+8
rig_kill ssd0
assert_fails rig_flush &
flusher=$!
td_wait_held ssd1

sectors=$(td_count ssd1 sectors_written)
rig_put 4096 128 &
eventually 30 rig_wrote ssd1 $((sectors + 128))
assert_fails rig_ended $!
td_release ssd1
wait $! || fail "a write that asked for no flush has failed"
wait $flusher
rig_check 4096 128
