# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the pool goes on without a member that hangs, and takes it back empty when it answers
# Needs: program:fio module:aclb-testdisk module:dm-aclb

for pages in 0 auto; do
	note "One of three hangs in a write and a commit, and comes back."
	rig_new 012 dirty_copies 2 member_timeout_ms 800 page_ram_mib $pages
	rig_put 0 4096
	pages_scatter 6 4096
	td_set ssd1 hold=all
	rig_promptly rig_put 100 2000 conv=fsync
	rig_awaits state=degraded members=AFA silent_members=1 lone_bytes=0
	assert_eq "$(pool_get pool members/1/silent)" 1 "the member's file"
	rig_promptly rig_check
	rig_promptly rig_put 2000 3000 oflag=dsync
	rig_refuses 'still has I/O in flight' pool_message pool member 1 remove
	rig_clean
	rig_check_origin

	rig_put 0 1024
	td_release ssd1
	rig_awaits state=ok members=AAA silent_members=0
	assert_eq "$(pool_get pool members/1/used_bytes)" 0 "bytes on the member that rejoined"
	rig_put 6000 2048 conv=fsync
	assert_gt "$(pool_get pool members/1/held_bytes)" 0 "its dirty bytes"
	rig_crash
	rig_start -12
	rig_check
done

note "It hangs in the cleaner's reads and in a drain, and the power is cut before it answers."
rig_new 012 dirty_copies 2 member_timeout_ms 800
rig_put 0 4096 conv=fsync
td_set ssd0 hold=all
rig_promptly pool_message pool member 0 drain
rig_promptly pool_message pool clean
rig_awaits members=FAA cleaning=0 dirty_bytes=0
rig_check_origin
rig_promptly rig_put 0 2048 conv=fsync
rig_crash
td_release ssd0
rig_start 012
rig_is members=FAA
rig_check

note "Reads that end late do not reach what the cleaner writes next."
rig_new 01 dirty_copies 2 member_timeout_ms 800
rig_put 0 4096 conv=fsync
td_set ssd1 hold=read
td_set origin hold=write
rig_promptly rig_marks 0 0
td_wait_held origin
rig_awaits members=AF
rig_scribble ssd1 "$RIG_DATA_SECTOR" 4096
td_release ssd1
eventually 10 prints 0 td_count ssd1 in_flight
td_release origin
rig_awaits dirty_bytes=0
rig_check_origin

note "A superblock that lands late is its own, and one that was failed by order stays out."
rig_new 012 member_timeout_ms 800
td_set ssd0 hold=all
rig_promptly pool_set pool dirty_low 99
rig_is members=FAA
pool_message pool member 0 fail
td_release ssd0
rig_awaits silent_members=0
sleep 2
rig_stop
rig_start 012
rig_is members=FAA
