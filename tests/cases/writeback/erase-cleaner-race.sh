# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a cleaning that is under way does not undo write-zeroes or a discard
# Needs: module:aclb-testdisk module:dm-aclb

has_arrived() {
	rig_ended "$1" || rig_in_flight 0 1
}

# race GATE COMMAND...: COMMAND erases while GATE holds the cleaner up.
race() {
	rig_put 0 128 conv=fsync
	td_set origin "$1"
	pool_message pool clean
	td_wait_held origin
	"${@:2}" &
	eventually 30 has_arrived $!
	td_release origin
	wait $!
	rig_awaits cleaning=0
}

rig_new 01 dirty_copies 2
# Sector 0 is in the cleaner's write, but not in what is erased.
for gate in hold=write@0+1 hold_done=write@0+1 hold=flush; do
	race $gate rig_zero 9 50
	rig_check 0 128
	rig_check_origin 0 128

	race $gate rig_discard 9 50
	rig_adopt 9 50
	rig_check 0 128
	rig_check_origin 0 128
done
