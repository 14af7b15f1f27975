# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the cleaner keeps a disk two batches deep, and a stripe one batch for each disk
# Needs: module:aclb-testdisk module:dm-aclb

held_in_all() {
	local disk sum=0

	for disk in "${@:2}"; do
		sum=$((sum + $(td_count "$disk" held)))
	done
	echo $sum
	((sum == $1))
}

# clean_behind_gates WRITES DISK...
clean_behind_gates() {
	local disk

	rig_put 0 16384
	rig_put 16384 8192
	for disk in "${@:2}"; do
		td_set "$disk" hold=write
	done
	# It holds back until the pool is idle.
	sleep 1.5
	pool_message pool clean
	eventually 20 held_in_all "$@"
	for disk in "${@:2}"; do
		td_release "$disk"
	done
	rig_awaits cleaning=0 dirty_bytes=0
	rig_compare "${RIG_ORIGIN:-/dev/td-origin}"
}

RIG_SSD_SIZE=8M rig_new 01
cat noise noise >longer && mv longer noise
clean_behind_gates 64 origin

rig_stop
td_erase ssd0
td_erase ssd1
for disk in 0 1 2 3; do
	td_create "disk$disk" 4M
done
dmsetup create stripe --table "0 32768 striped 4 128 $(printf '/dev/td-disk%d 0 ' 0 1 2 3)"
RIG_ORIGIN=/dev/mapper/stripe
rig_start 01 mode writeback dirty_low 100 dirty_high 100
clean_behind_gates 128 disk{0..3}
