# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a write caches just its own sectors, and never reads the origin
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 1024 11
pool_create pool /dev/td-{origin,ssd}

block=0
for mode in writethrough writeback; do
	pool_set pool mode $mode
	before=$(td_count origin reads)
	sectors_write $POOL $((block + 3)) 1 aa
	sectors_write $POOL $((block + 127)) 2 bb
	assert_eq "$(td_count origin reads)" "$before" "reads of the origin in $mode"

	assert_cached $POOL $((block + 3)) 1xaa
	assert_cached $POOL $((block + 127)) 2xbb
	assert_uncached $POOL $((block + 2)) "1x11 1xaa 1x11"
	assert_sectors $POOL $block "3x11 1xaa 123x11 2xbb 127x11"
	assert_cached $POOL $block "3x11 1xaa 123x11 2xbb 127x11"
	block=512
done
