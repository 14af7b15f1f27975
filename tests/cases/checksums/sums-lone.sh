# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: damaged dirty data with no mirror gives errors and is listed, until it is overwritten
# Needs: module:aclb-testdisk module:dm-aclb

lost() {
	rig_is state=failed corrupt_bytes=$((10 * 512)) verifying=1
	assert_eq "$(pool_message pool corrupt)" "name=- sector=3 sectors=8
name=- sector=1030 sectors=2" "the list"
	assert_fails rig_read 10 1
	assert_fails rig_read 1024 128
	rig_check 1024 6
	rig_check 1032 120
}

# The first slots are the ledger, the segment and the block.
pages_new 0
rig_put 3 8
rig_put 1024 128
rig_flush
sums_settle
sums_rot ssd0 128 1
sums_rot ssd0 $((256 + 6)) 2
sums_scrub
lost
assert_eq "$(sums_errors 0)" 10 "errors"

# A neighbour's overwrite would have left the block with no checksums to go by.
rig_put 1040 8 conv=fsync
rig_crash
rig_start 0
assert_fails rig_read 1030 1
rig_awaits scrub_bytes=0
lost

pool_message pool clean
rig_awaits dirty_bytes=$((10 * 512))
cmp -n 1024 -i $((1030 * 512)) /dev/td-origin first-contents
rig_put 3 8
rig_zero 1030 2
rig_awaits state=ok corrupt_bytes=0 verifying=0 cleaning=0
rig_check
rig_check_origin

# What is listed stays so, though its checksums then cannot be read and are made again.
rig_new 0
rig_put 0 256 conv=fsync
sums_settle
sums_rot ssd0 3 1
sums_scrub
td_set ssd0 "fail=read@$((RIG_TABLE_SECTOR + 16))+8"
assert_fails rig_read 3 1
rig_put 136 8 conv=fsync
sums_settle
rig_mend ssd0
sums_scrub
sums_settle
rig_stop
rig_start 0
rig_awaits scrub_bytes=0 corrupt_bytes=512
assert_fails rig_read 3 1
rig_check 4 252
