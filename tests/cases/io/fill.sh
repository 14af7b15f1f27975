# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a read miss caches its whole block, and the reader does not wait for the SSD
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 1024 11

for kib in 32 256; do
	td_erase ssd
	pool_create pool /dev/td-{origin,ssd} -- block_kib $kib
	before=$(td_count origin sectors_read)
	hold_member_data pool 0 ssd
	assert_sectors $POOL 5 1x11
	td_wait_held ssd
	assert_eq $(($(td_count origin sectors_read) - before)) $((kib * 2)) "sectors fetched"

	td_release ssd
	assert_cached $POOL 0 $((kib * 2))x11
	assert_uncached $POOL $((kib * 2)) 1x11
	pool_remove pool
done
