# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after a crash in write-through, nothing is dirty and nothing stale is served
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# A write survives the cut on only one of the two devices.
# crash ORIGIN_KEEPS MEMBER_KEEPS RUNS
crash() {
	td_destroy_all
	td_create origin 64M keep="$1"
	td_create ssd 4M keep="$2"
	pool_create pool /dev/td-{origin,ssd}
	sectors_write $POOL 8192 256 aa
	# This leaves durable records of both blocks.
	dmsetup suspend pool
	dmsetup resume pool
	sectors_write $POOL 8292 100 bb
	td_cut
	pool_remove pool
	td_restore

	pool_create pool /dev/td-{origin,ssd}
	assert_match "$(pool_status pool)" '^state=ok .* dirty_bytes=0 '
	assert_sectors /dev/td-origin 8192 "$3"
	assert_sectors $POOL 8192 "$3"
	pool_remove pool
}

crash 100 0 "100xaa 100xbb 56xaa"
crash 0 100 256xaa
