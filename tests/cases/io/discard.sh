# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a discard reaches the origin and drops exactly the sectors that it covers
# Needs: program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 5G
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd}

sectors_write $POOL 0 512 aa
sectors_discard $POOL 125 134
assert_eq "$(pool_status pool used_bytes)" $((3 * 65536)) "bytes cached"
assert_cached $POOL 0 125xaa
assert_cached $POOL 259 253xaa
assert_sectors /dev/td-origin 0 "125xaa 134x00 253xaa"
assert_sectors $POOL 0 "125xaa 134x00 253xaa"

# More blocks than the cache has slots, and more bytes than fit in 32 bits.
end=$((5 << 21))
sectors_write $POOL $((end - 128)) 128 bb
sectors_discard $POOL 1 $((end - 2))
assert_eq "$(pool_status pool used_bytes)" $((2 * 65536)) "bytes cached"
assert_sectors $POOL 0 "1xaa 511x00"
assert_sectors $POOL $((end - 128)) "127x00 1xbb"
pool_remove pool

# An origin that cannot discard keeps its data, but the slots are freed.
td_destroy_all
td_create origin 4M discard=0
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd}
sectors_write $POOL 0 256 cc
sectors_discard $POOL 0 256
assert_eq "$(pool_status pool used_bytes)" 0 "bytes cached"
assert_uncached $POOL 0 256xcc
