# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a fill that cannot read the origin, or write the SSD, leaves nothing to be served
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0 prefetch_kib 0
td_set origin fail=read@100+1
rig_check 0 8
rig_mend origin
rig_check 0 128

td_set ssd0 "fail=write@$RIG_DATA_SECTOR+8192"
rig_check 1024 128
# This waits for the fill, if that is still storing.
rig_check 1024 128
assert_gt "$(td_count ssd0 errors)" 0 "the SSD's errors"
