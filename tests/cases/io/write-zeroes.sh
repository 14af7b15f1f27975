# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: zeroed sectors read as zeroes, whatever was cached and whichever device can zero
# Needs: program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# zero_across_blocks MODE ORIGIN_OPTION MEMBER_OPTION
zero_across_blocks() {
	td_destroy_all
	td_create origin 16G "$2"
	td_create ssd 4M "$3"
	pool_create pool /dev/td-{origin,ssd} -- mode "$1"
	sectors_write $POOL 0 512 aa
	sectors_zero $POOL 125 134
	assert_sectors $POOL 0 "125xaa 134x00 253xaa"
	assert_sectors /dev/td-origin 125 134x00
}

zero_across_blocks writethrough write_zeroes=0 write_zeroes=1
pool_remove pool
zero_across_blocks writethrough write_zeroes=1 write_zeroes=0
assert_gt "$(td_count origin zeroings)" 0 "write-zeroes requests, though the member takes none"
pool_remove pool
zero_across_blocks writeback write_zeroes=1 write_zeroes=1
assert_gt "$(td_count origin zeroings)" 0 "write-zeroes requests at the origin"

end=$((16 << 21))
sectors_write $POOL $((end - 128)) 128 bb
sectors_zero $POOL 1 $((end - 2))
assert_sectors $POOL 0 "1xaa 511x00"
assert_sectors $POOL $((end - 128)) "127x00 1xbb"
