# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: members that a partition has to itself do not keep other streams out of the cache
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

td_create origin 64M
td_create ssd0 2M
td_create ssd1 2M
td_create ssd2 2M
pool_create pool /dev/td-{origin,ssd0,ssd1} -- prefetch_kib 0 epoch 10000 \
	stream.db.range 0-32767 stream.db.partition_mib 4 stream.noisy.range 32768-131071
dd if=/dev/mapper/pool of=/dev/null bs=64k count=64 iflag=direct status=none
sheltered=$(pool_get pool streams/db/used_bytes)
pool_reload pool /dev/td-{origin,ssd0,ssd1,ssd2}

# Each block twice: the second read hits if the first was cached.
commands=()
for ((block = 256; block < 456; block++)); do
	commands+=(-c "pread -q $((block * 64))k 4k" -c "pread -q $((block * 64))k 4k")
done
xfs_io -rd "${commands[@]}" /dev/mapper/pool
assert_ge "$(pool_get pool streams/noisy/read_hits)" 190 "the neighbour's hits"
assert_eq "$(pool_get pool streams/db/used_bytes)" "$sheltered" "the tenant's bytes"
