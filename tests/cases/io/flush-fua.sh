# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a flush or FUA makes a write durable on the origin
# Needs: program:xfs_io program:fio module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 4M keep=0
td_create ssd 4M write_cache=0

for mode in writethrough writearound passthrough; do
	td_erase origin
	td_erase ssd
	pool_create pool /dev/td-{origin,ssd} -- mode $mode
	sectors_write $POOL 0 8 aa
	sync $POOL

	# After a synchronous write, the kernel would add a flush of its own.
	flushes=$(td_count origin flushes)
	fio_run $POOL --rw=write --offset=4k --size=4k --sync=dsync --buffer_pattern=0xbb
	assert_eq "$(td_count origin flushes)" "$flushes" "flushes of the origin for FUA"
	sectors_write $POOL 16 8 cc

	td_cut
	pool_remove pool
	td_restore
	assert_sectors /dev/td-origin 0 "8xaa 8xbb 8x00"
done

td_erase ssd
pool_create pool /dev/td-{origin,ssd}
sectors_write $POOL 0 8 dd
td_set origin fail=flush
assert_fails sync $POOL
