# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: mirrors that a cut left different are made equal before either is read
# Needs: module:aclb-testdisk module:dm-aclb

gate_data() {
	td_set ssd0 "hold=$1"
	td_set ssd1 "hold=$1"
}

for survivor in 0- -1; do
	rig_new 01 dirty_copies 2
	rig_put 0 128 conv=fsync
	rig_read 0 128 >old

	# Only ssd0 gets the overwrite.
	td_set ssd0 keep=100 "hold_done=write@$RIG_DATA_SECTOR+128"
	td_set ssd1 "hold=write@$RIG_DATA_SECTOR+128"
	rig_put 0 128 &
	td_wait_held ssd0
	td_wait_held ssd1
	td_cut
	assert_fails wait $!
	rig_crash
	td_set ssd0 keep=0 hold_done=none

	gate_data "write@$RIG_DATA_SECTOR+128"
	rig_start 01
	rig_read 0 128 >served &
	eventually 30 rig_in_flight 1 0
	gate_data none
	wait $!
	cmp -s served old || cmp -n 65536 served model

	rig_crash
	rig_start $survivor
	rig_read 0 128 | cmp - served
done
