# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a clean restart keeps the cache, with the members in any order
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# With keep=0, whatever the stop fails to flush is lost at the cut.
td_create origin 4M keep=0
for i in 0 1 2; do
	td_create ssd$i $((2 + i))M keep=0
done
sectors_write /dev/td-origin 0 2048 11
sync /dev/td-origin
pool_create pool /dev/td-{origin,ssd0,ssd1,ssd2} -- placement round-robin
sectors_cache $POOL 0 768
sectors_write $POOL 100 300 aa
sectors_write $POOL 1027 2 bb
used=$(pool_status pool used_bytes)

for order in "2 0 1" "1 0 2"; do
	pool_remove pool
	td_cut
	td_restore
	read -ra members <<<"$order"
	pool_create pool /dev/td-origin "${members[@]/#//dev/td-ssd}"
	assert_match "$(pool_status pool)" " used_bytes=$used .* warming_bytes=0 "
	assert_cached $POOL 0 "100x11 300xaa 368x11"
	assert_cached $POOL 1027 2xbb
done
assert_uncached $POOL 1026 "1x11 2xbb 1x11"
