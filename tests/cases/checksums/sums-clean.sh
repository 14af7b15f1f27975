# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: clean data that is altered, misplaced or never written comes from the origin
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0 mode writethrough verify always
rig_put 0 128
sums_settle
td_set ssd0 "lie=write@$RIG_DATA_SECTOR+8192"
rig_put 16 8
td_set ssd0 lie=none
rig_check 0 128
assert_eq "$(sums_errors 0)" 8 "errors, after a write was lost"

# The data of the second sector, and the checksum of that, in the place of the first.
rig_new 0 mode writethrough verify always
rig_put 0 128
sums_settle
sheet=$((RIG_TABLE_SECTOR + 16))
rig_read $((RIG_DATA_SECTOR + 1)) 1 /dev/td-ssd0 |
	dd of=/dev/td-ssd0 seek="$RIG_DATA_SECTOR" oflag=direct status=none
rig_read $sheet 1 /dev/td-ssd0 >sums
dd if=sums of=sums bs=4 skip=1 count=1 conv=notrunc status=none
dd if=sums of=/dev/td-ssd0 seek=$sheet oflag=direct status=none
rig_check 0 128
assert_eq "$(sums_errors 0)" 1 "errors, after a write went astray"

# Hits are not verified unless that is asked for.  A scrub has the block fetched again.
rig_new 0 mode writethrough
rig_put 0 128
sums_settle
reads=$(td_count ssd0 reads)
rig_check 0 128
assert_eq $(($(td_count ssd0 reads) - reads)) 1 "requests for a hit"
sums_rot ssd0 0 128
sums_scrub
rig_awaits checksum_errors=128 warming_bytes=0 state=ok
sectors_cache "$RIG_POOL" 0 128
rig_check 0 128
rig_is read_misses=0
