# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: beside foreground I/O the cleaner waits for the high mark, and then takes small batches
# Needs: program:fio module:aclb-testdisk module:dm-aclb
#
# A host that stalls the guest makes a busy pool look idle. So a busy pool has
# several tries to show a restraint that a cleaner without it would never show.

BLOCKS=64

# Sets $cleaned to the size of the first batch: each ends with a flush.
first_batch() {
	local before

	before=$(td_count origin writes)
	td_set origin hold=flush
	rig_marks "$1" "$2"
	td_wait_held origin
	cleaned=$(($(td_count origin writes) - before))
	rig_marks 100 100
	td_release origin
}

dirty_again() {
	rig_clean
	rig_put 0 $((BLOCKS * 128))
}

rests() {
	local before

	before=$(td_count origin writes)
	rig_marks 10 90
	sleep 0.5
	rig_marks 100 100
	(($(td_count origin writes) == before)) || ! dirty_again
}

is_gentle() {
	first_batch 10 20
	dirty_again
	((cleaned <= 8))
}

RIG_SSD_SIZE=8M rig_new 0 weak_threshold 1000000 strong_threshold 1000000
rig_put 0 $((BLOCKS * 128))
rig_steady_start --rw=randread --size=256k --rate_iops=200
eventually 60 rests
eventually 60 is_gentle
rig_steady_stop

first_batch 10 90
assert_gt "$cleaned" 8 "blocks in a batch, once the pool is idle"
rig_check
