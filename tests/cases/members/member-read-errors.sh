# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a few unreadable sectors cost no more than their own lone dirty data
# Needs: module:aclb-testdisk module:dm-aclb

# Sectors 4 and 5 of the first slot.
BAD=read@$((RIG_DATA_SECTOR + 4))+2

rig_new 0 mode writethrough
rig_put 0 128
td_set ssd0 fail=$BAD
rig_check 0 128
assert_gt "$(pool_get pool members/0/read_errors)" 0 "read errors, on clean data"
rig_is state=ok members=A

rig_new 01 dirty_copies 2
rig_put 0 128
for member in 0 1; do
	td_set ssd$member fail=$BAD
	rig_check 0 128
	rig_mend ssd$member
done
assert_gt $(($(td_count ssd0 errors) + $(td_count ssd1 errors))) 0 "read errors, on mirrors"
rig_is state=ok members=AA

rig_new 0
rig_put 0 256
td_set ssd0 fail=$BAD
assert_fails rig_read 4 1
rig_check 0 4
rig_check 6 250
rig_is members=A dirty_bytes=131072
pool_message pool clean
rig_awaits state=degraded members=A cleaning=1 dirty_bytes=1024
assert_logged 'cannot read dirty data'
rig_mend ssd0
rig_clean
rig_check_origin 0 256

# A member with many is taken out of service.
rig_new 01 mode writethrough
rig_put 0 8192
td_set ssd0 "fail=read@$RIG_DATA_SECTOR+8192"
rig_check
rig_awaits members=EA
assert_eq "$(rig_logged 'many read errors')" 1 "lines logged"
