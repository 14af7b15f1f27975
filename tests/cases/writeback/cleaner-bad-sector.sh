# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an unreadable dirty sector holds back only itself, and the status says so
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0
rig_put 0 256
td_set ssd0 "fail=read@$((RIG_DATA_SECTOR + 4))+2"
pool_message pool clean
rig_awaits state=degraded members=A dirty_bytes=1024 cleaning=1
assert_logged 'cannot read dirty data from a member'
rig_check_origin 0 4
rig_check_origin 6 250

rig_put 4 2
rig_clean
rig_awaits state=ok members=A dirty_bytes=0
rig_check_origin
