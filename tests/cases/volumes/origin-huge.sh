# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: origins over 2 TiB and of 1 PiB keep far sectors apart, through a cut and a recovery
# Needs: program:aclb program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb
# Slow: yes

POOL=/dev/mapper/pool

# Sectors that would meet in 32 bits, as a sector, a block or an extent; and the last.
places() {
	local shift

	for shift in 3 32 39; do
		((1 << shift >= sectors)) || echo $((1 << shift | 8))
	done
	echo $((sectors - 8))
}

check() {
	local place byte=10

	for place in $(places); do
		assert_sectors "$1" "$place" 8x$((byte++))
	done
}

for sectors in $(((1 << 32) + 4096)) $((1 << 41)); do
	td_create origin $((sectors * 512)) keep=0
	td_create ssd0 4M keep=0
	td_create ssd1 4M keep=0
	pool_create pool /dev/td-{origin,ssd0,ssd1} -- mode writeback dirty_copies 2 \
		stream.far.range $((1 << 32))-$((sectors - 1))
	byte=10
	for place in $(places); do
		sectors_write $POOL "$place" 8 $((byte++))
	done
	assert_eq "$(pool_get pool streams/far/write_misses)" $((byte - 11)) "writes beyond 2 TiB"
	rig_flush
	rig_crash
	pool_create pool /dev/td-{origin,ssd0,ssd1}
	rig_is dirty_bytes=$(((byte - 10) * 4096))
	check $POOL
	pool_remove pool

	aclb recover --origin /dev/td-origin /dev/td-ssd{0,1}
	check /dev/td-origin
	pool_create pool /dev/td-{origin,ssd0,ssd1}
	check $POOL
	sectors_write $POOL $((sectors - 16)) 16 aa
	sectors_zero $POOL $((sectors - 8)) 8
	rig_clean
	assert_sectors /dev/td-origin $((sectors - 16)) "8xaa 8x00"
	blkdiscard --force $POOL
	assert_sectors $POOL $((sectors - 16)) 16x00
	pool_remove pool
	td_destroy_all
done
