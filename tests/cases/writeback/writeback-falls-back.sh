# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: dirty data that an SSD would not overwrite does not come back after a cut
# Needs: module:aclb-testdisk module:dm-aclb

# It counts on whole blocks.
unset ACLB_PAGE_RAM

rig_new 0
rig_put 0 8 conv=fsync
# The write and its repetition fail. A third attempt would succeed.
td_set ssd0 "fail=write@$RIG_DATA_SECTOR+128" fail_count=2
rig_put 0 8 conv=fsync
rig_check_origin 0 8
rig_crash
rig_start 0
rig_check 0 8
