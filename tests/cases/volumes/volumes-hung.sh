# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an origin that hangs, at any step, holds up no other volume and no change of the pool
# Needs: module:aclb-testdisk module:dm-aclb

others_go_on() {
	guest_do b rig_put 0 300
	guest_do b rig_flush
	guest_do b rig_zero 64 128
	guest_clean b
	guest_do b rig_check 0 512
	dmsetup remove b
	guest_start b
}

RIG_SSD_SIZE=8M guests_new 01
guest_new a
guest_new b
guest_do a rig_put 0 1024

# Cleaning, a miss and a discard are all stuck.
td_set a hold=all
pool_message a clean
td_wait_held a
guest_do a rig_check 4096 8 &
stuck=($!)
guest_do a rig_discard 20000 8 &
stuck+=($!)
rig_promptly others_go_on
td_create ssd2 4M
rig_promptly pool_message pool add /dev/td-ssd2
pool_message pool member 0 drain
eventually 60 prints 0 pool_get pool members/0/held_bytes
td_release a
wait "${stuck[@]}"
guest_awaits a cleaning=0 dirty_bytes=0

# So are its stop and its start.
for step in "dmsetup remove a" "guest_start a"; do
	td_set a hold=all
	$step &
	pid=$!
	td_wait_held a
	rig_promptly others_go_on
	td_release a
	wait $pid
done
guest_do a rig_check 0 2048

# One that fails keeps its dirty data, and only it is degraded.
guest_do a rig_put 0 8
td_set a fail=write
pool_message a clean
guest_awaits a state=degraded
guest_is b state=ok clean_errors=0
td_set a fail=none
guest_clean a
guest_do a rig_compare /dev/td-a 0 2048
