# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each mode sends reads and writes to the devices that it should
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

blocks_placed() {
	pool_get pool members/0/placed
}

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 2048 11
pool_create pool /dev/td-{origin,ssd}

assert_eq "$(pool_status pool mode)" writethrough "the default mode"
sectors_write $POOL 0 128 aa
assert_sectors /dev/td-origin 0 128xaa
assert_cached $POOL 0 128xaa
sectors_write $POOL 0 8 bb
assert_cached $POOL 0 "8xbb 120xaa"
assert_match "$(pool_status pool)" \
	' read_hits=2 read_misses=0 write_hits=1 write_misses=1 .* used_bytes=65536 dirty_bytes=0 '

pool_set pool mode writearound
before=$(blocks_placed)
sectors_write $POOL 0 256 cc
assert_eq "$(blocks_placed)" "$before" "blocks placed in writearound"
assert_sectors /dev/td-origin 0 256xcc
assert_uncached $POOL 0 256xcc
assert_cached $POOL 0 256xcc

pool_set pool mode passthrough
before=$(blocks_placed)
sectors_write $POOL 0 8 dd
sectors_cache $POOL 512 128
assert_uncached $POOL 128 128xcc
assert_eq "$(blocks_placed)" "$before" "blocks placed in passthrough"
assert_sectors /dev/td-origin 0 "8xdd 248xcc"

# What passed through has displaced the older copy, and the rest is still there.
pool_set pool mode writeback
assert_cached $POOL 8 248xcc
assert_uncached $POOL 0 8xdd

# The gate keeps the cleaner away, and would hang a write that needed the origin.
td_set origin hold=write
sectors_write $POOL 1024 8 ee
assert_sectors /dev/td-origin 1024 8x11
assert_cached $POOL 1024 8xee
assert_eq "$(pool_status pool dirty_bytes)" 4096 "dirty bytes"
