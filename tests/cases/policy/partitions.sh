# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a partition is lent while empty, taken back on demand, and safe from others once full
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb
# Timeout: 300

# read_mib FIRST COUNT [TIMES]: each block so many times running, which makes it a favourite.
read_mib() {
	local commands=() block time

	for ((block = $1 * 16; block < ($1 + $2) * 16; block++)); do
		for ((time = 0; time < ${3:-1}; time++)); do
			commands+=(-c "pread -q $((block * 64))k 4k")
		done
	done
	xfs_io -rd "${commands[@]}" /dev/mapper/pool
}

db() {
	tenant_figure db "$1"
}

used_blocks() {
	echo $(($(tenant_figure "$1" used_bytes) / 65536))
}

hits_of() {
	local before

	before=$(db read_hits)
	"$@"
	echo $(($(db read_hits) - before))
}

is_mostly_clean() {
	(($(pool_status pool dirty_bytes) <= 11 * 65536))
}

td_create origin 64M
td_create ssd0 3M
td_create ssd1 3M
pool_create pool /dev/td-{origin,ssd0,ssd1} -- prefetch_kib 0 page_ram_mib 0 write_price 0 \
	stream.db.range 0-32767 stream.db.partition_mib 3 stream.noisy.range 32768-131071
slots=$(($(pool_status pool size_bytes) / 65536))

read_mib 16 6 3
assert_eq "$(used_blocks noisy)" "$slots" "blocks of the neighbour, while the partition is empty"

# Admission would leave requests so large on the origin.
dd if=/dev/mapper/pool of=/dev/null bs=1M count=3 iflag=direct status=none
assert_ge "$(used_blocks db)" 44 "blocks that the tenant has taken back"
read_mib 0 3
read_mib 24 12 3
assert_ge "$(hits_of read_mib 0 3)" 46 "the tenant's hits after the neighbour's churn"
assert_le "$(used_blocks db)" 49 "the tenant's blocks"
assert_gt "$(db read_hit_us)" 0 "the time of its hits"
assert_gt "$(db read_miss_us)" 0 "the time of its misses"
assert_eq "$(tenant_figure noisy read_hit_us)$(tenant_figure noisy miss_curve || true)" 0 \
	"what is measured without a partition"
assert_eq "$(awk '$1 == 44 * 65536 || $1 == 48 * 65536 { printf "%s ", $2 }' \
	"$(pool_sysfs pool)/streams/db/miss_curve")" "144 48 " "misses with 44 and 48 blocks"

pool_set pool streams/db/partition_mib 1
read_mib 40 12 3
assert_between "$(used_blocks db)" 16 17 "the tenant's blocks in a smaller partition"

# After a restart nobody owns a cgroup's blocks, until it reads them.
read_mib 0 1 3
cgroup_create db
pool_message pool stream db set cgroup /db
pool_remove pool
pool_create pool /dev/td-{origin,ssd0,ssd1}
assert_eq "$(db partition_mib) $(used_blocks db)" "1 0" "the partition, and its blocks"
assert_gt "$(hits_of in_cgroup db read_mib 0 1)" 0 "hits on blocks from before"
rmdir "$CGROUP_ROOT/db"
cgroup_create db
in_cgroup db read_mib 0 1
assert_eq "$(used_blocks db)" 16 "its blocks, with a cgroup that was made again"

# Dirty data cannot be given back, so little of it may stay where a partition is due.
pool_message pool stream db set partition_mib 3
pool_message pool set mode writeback
pool_message pool set dirty_high 50
xfs_io -d -c 'pwrite -q -b 4k 56m 1m' /dev/mapper/pool
eventually 60 is_mostly_clean

pool_message pool stream db set cgroup '/d\ b'
assert_eq "$(dmsetup table pool | grep -c stream.db)" 0 "a partition in a table without its stream"
pool_message pool stream db remove
pool_message pool stream db set range 0-7
assert_eq "$(db partition_mib)" 0 "the partition of a new stream with an old name"
