# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a fill never caches data older than a write, discard or zeroing that passed it
# Needs: program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool
block=0

# Runs COMMAND on sectors 8 to 23 of a block whose old data a fill has just read.
# overtake_fetch BYTE COMMAND [ARGUMENT]
overtake_fetch() {
	local reader

	td_set origin "hold_done=read@$block+128"
	sectors_read $POOL $block 1 &
	reader=$!
	td_wait_held origin
	"$2" $POOL $((block + 8)) 16 "${@:3}"
	td_release origin
	wait $reader
	assert_sectors $POOL $block "8x11 16x$1 104x11"
	assert_cached $POOL $block "8x11 16x$1 104x11"
	block=$((block + 128))
}

# Likewise, when the fill is writing that data to the member.
overtake_store() {
	hold_member_data pool 0 ssd
	sectors_read $POOL $block 1
	td_wait_held ssd
	"$1" $POOL $((block + 8)) 16
	td_release ssd
	assert_sectors $POOL $block "8x11 16x00 104x11"
	block=$((block + 128))
}

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 2048 11
pool_create pool /dev/td-{origin,ssd} -- mode writearound

overtake_fetch aa sectors_write aa
overtake_fetch 00 sectors_discard
overtake_fetch 00 sectors_zero
overtake_store sectors_discard
overtake_store sectors_zero

# The other order: the fill reads the origin before an earlier write has landed.
td_set origin hold=write
sectors_write $POOL $((block + 8)) 16 bb &
writer=$!
td_wait_held origin
sectors_cache $POOL $block 1
td_release origin
wait $writer
assert_sectors $POOL $block "8x11 16xbb 104x11"
block=$((block + 128))

pool_set pool mode writethrough
overtake_fetch cc sectors_write cc
