# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: sector sizes are stacked and stay fixed, and a last partial block works
# Needs: program:xfs_io program:fio module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

sector_sizes() {
	local queue

	queue=$(pool_sysfs pool)/../queue
	echo "$(<"$queue/logical_block_size") $(<"$queue/physical_block_size")"
}

td_create origin $((4096 * 512 + 5 * 512)) physical=4096
td_create ssd 4M
td_create ssd4k 4M logical=4096 physical=4096

sectors_write /dev/td-origin 4096 5 11
pool_create pool /dev/td-{origin,ssd}
assert_eq "$(sector_sizes)" "512 4096"
assert_uncached $POOL 4100 1x11
assert_cached $POOL 4096 5x11
sectors_write $POOL 4099 2 aa
assert_cached $POOL 4096 "3x11 2xaa"
assert_sectors /dev/td-origin 4096 "3x11 2xaa"
assert_eq "$(td_count origin errors)" 0 "errors at the origin"
pool_remove pool

assert_refused "sector size of 4096, which exceeds the pool's 512" \
	pool_create pool /dev/td-{origin,ssd,ssd4k}
assert_refused "exceeds the pool's 512; a new pool can be given sector_size" \
	pool_create pool /dev/td-{origin,ssd4k}
assert_refused "not a multiple of the sector size" \
	pool_create pool /dev/td-{origin,ssd4k} -- sector_size 4096

td_set origin size=4100K
pool_create pool /dev/td-{origin,ssd4k} -- sector_size 4096
fio_verify $POOL --bsrange=4k-256k
pool_remove pool
assert_refused "sector_size was fixed at 4096" \
	pool_create pool /dev/td-{origin,ssd4k} -- sector_size 512
pool_create pool /dev/td-{origin,ssd4k}
assert_eq "$(sector_sizes)" "4096 4096"
pool_remove pool

td_create origin4k 4M logical=4096 physical=4096
td_erase ssd
assert_refused "the origin's sector size of 4096 exceeds" \
	pool_create pool /dev/td-{origin4k,ssd} -- sector_size 512
pool_create pool /dev/td-{origin4k,ssd}
assert_eq "$(sector_sizes)" "4096 4096"
