# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a scan of ten times the cache bypasses it, and the hot set stays cached
# Needs: module:aclb-testdisk module:dm-aclb

# read_kib FIRST COUNT REQUEST
read_kib() {
	dd if=/dev/mapper/pool of=/dev/null bs="$3k" skip=$(($1 / $3)) count=$(($2 / $3)) \
		iflag=direct status=none
}

sectors_stored() {
	echo $(($(td_count ssd0 sectors_written) + $(td_count ssd1 sectors_written)))
}

td_create origin 512M
td_create ssd0 5M
td_create ssd1 5M
pool_create pool /dev/td-{origin,ssd0,ssd1}
cache_kib=$(($(pool_status pool size_bytes) / 1024))

for _ in 1 2 3; do
	read_kib 0 5120 64
done

start=16384
for request in 1024 64 16; do
	before=$(sectors_stored)
	read_kib $start $((10 * cache_kib + 1024)) $request
	assert_lt $((($(sectors_stored) - before) / 2)) $((cache_kib / 2)) \
		"KiB stored by a scan in $request KiB requests"
	start=$((start + 131072))

	before=$(pool_status pool read_hits)
	read_kib 0 5120 64
	assert_ge $(($(pool_status pool read_hits) - before)) 76 "hits on the 80 hot blocks"
done
