# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a write passes a fill or a cleaning that is stuck on the origin, and prevails
# Needs: module:aclb-testdisk module:dm-aclb

for copies in 1 2; do
	rig_new 01 dirty_copies "$copies"

	# The fill has the origin's data in hand when the write comes.
	td_set origin hold_done=read
	rig_check 0 8 &
	reader=$!
	td_wait_held origin
	rig_promptly rig_put 20 5 conv=fsync
	td_release origin
	wait "$reader"
	rig_check 0 128

	td_set origin hold=write
	rig_marks 0 0
	td_wait_held origin
	rig_marks 100 100
	rig_promptly rig_put 22 10 conv=fsync
	td_release origin
	rig_clean
	rig_check 0 128
	rig_check_origin 0 128
done
