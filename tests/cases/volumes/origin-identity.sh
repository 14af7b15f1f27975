# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a wrong origin is refused, and the right one is accepted under another name
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
td_create blank 16M
td_create other 16M
rig_scribble other 0 16384
td_create moved 16M
rig_stop

for ending in rig_stop rig_crash; do
	rig_start 01
	rig_put 5000 300
	rig_clean
	rig_put 3 1000 conv=fsync
	$ending
	RIG_ORIGIN=/dev/td-other rig_stays_down 'wrong origin' 01
	RIG_ORIGIN=/dev/td-blank rig_stays_down 'wrong origin' 01

	dd if=/dev/td-origin of=/dev/td-moved bs=1M iflag=direct oflag=direct status=none
	RIG_ORIGIN=/dev/td-moved rig_start 10
	rig_is state=ok dirty_bytes=$((1000 * 512))
	rig_check
	rig_stop
done
assert_eq "$(rig_logged 'origin has changed')" 0 "reports of a changed origin"

rig_start 01
RIG_ORIGIN=/dev/td-other rig_refuses 'wrong origin' rig_reload 01
rig_check
