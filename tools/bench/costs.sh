# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# The workloads that measure what a cache costs, rather than what it gives.

HIT_MIB=16
HITS=(--rw=randread --ioengine=psync --iodepth=1 "--size=${HIT_MIB}m")
SCALING_ROUNDS=5

# Written, since null_blk takes a shorter path for a sector that never was.
fill_bare() {
	device=$1 prepare --rw=write --bs=64k --size=${HIT_MIB}m
}

warm_until_all_hit() {
	local before

	fill_bare "$origin"
	[[ $contender != dm-linear ]] || return 0
	warm_fully --rw=read --size=${HIT_MIB}m --loops=4
	before=$(origin_reads)
	warm --size=${HIT_MIB}m
	(($(origin_reads) == before)) || die "$contender still misses after warming"
}

workload_hit() {
	fill_bare /dev/bare
	device=/dev/bare timed before "${HITS[@]}" --runtime=300ms
	warm_until_all_hit
	timed fio "${HITS[@]}" --ramp_time=200ms --runtime=300ms
}

# One job and two take turns, so that the host's load falls on both alike.
workload_scaling() {
	local round jobs

	warm_until_all_hit
	for ((round = 0; round < SCALING_ROUNDS; round++)); do
		for jobs in 1 2; do
			timed "jobs$jobs-$round" "${HITS[@]}" --numjobs=$jobs --runtime=2 \
				--cpus_allowed=0-1 --cpus_allowed_policy=split
		done
	done
}

# The pages on a CPU's own list are free too, and vary by megabytes.
free_kib() {
	sleep 2
	echo 3 >/proc/sys/vm/drop_caches
	echo 1 >/proc/sys/vm/stat_refresh
	awk '$1 == "nr_free_pages" || $1 == "count:" { pages += $2 } END { print pages * 4 }' \
		/proc/zoneinfo
}

# Stop the cache, and print the KiB a GiB that this gave back. What starting it
# took would include the pages in which the modelled SSDs keep its metadata.
stop_and_weigh() {
	local running gib=$((${#ssds[@]} * $(blockdev --getsize64 "${ssds[0]}") >> 30))

	# Suspending writes the last metadata, which takes more of those pages.
	dmsetup suspend "$CACHED"
	dmsetup resume "$CACHED"
	save_counters "$result"
	running=$(free_kib)
	cache_stop
	echo $((($(free_kib) - running) / gib))
}

workload_ram() {
	cache_start
	stop_and_weigh >"$result/value"
}

workload_ram_growth() {
	local table empty full

	cache_start
	table=$(dmsetup table "$CACHED")
	empty=$(stop_and_weigh)
	dmsetup create "$CACHED" --table "$table"
	# A sector in each block; random, or it would be taken for a scan.
	prepare --rw=randwrite --bs=512 --blockalign=64k --size=8g --norandommap --iodepth=64 \
		--number_ios=100000
	full=$(stop_and_weigh)
	echo $((full - empty)) >"$result/value"
}

# workload_load [full [crashed]]
workload_load() {
	local table start ssd

	table=$(dmsetup table "$CACHED")
	# A crash leaves the superblocks of the running pool.
	for ssd in "${ssds[@]}"; do
		dd if="$ssd" of="$scratch/${ssd##*/}" bs=1M count=1 iflag=direct status=none
	done
	cache_stop
	(($# == 0)) || aclb-fill "${ssds[@]}"
	for ssd in ${2:+"${ssds[@]}"}; do
		dd if="$scratch/${ssd##*/}" of="$ssd" bs=1M oflag=direct status=none
	done
	start=${EPOCHREALTIME/./}
	dmsetup create "$CACHED" --table "$table"
	echo $(((${EPOCHREALTIME/./} - start) / 1000)) >"$result/value"
}

# The longest that a write takes while a member of a full pool dies.
workload_death() {
	local writer

	workload_load full
	timed fio --rw=randwrite --size=1t --iodepth=4 --rate_iops=500 --runtime=4 &
	writer=$!
	sleep 1
	pool_message "$CACHED" member 0 fail
	wait $writer
}

# The longest that one hit takes, while the table is reloaded five times.
workload_reload() {
	local table round reader

	warm_until_all_hit
	prepare --rw=randwrite --norandommap --size=1t --number_ios=20000
	table=$(dmsetup table "$CACHED")
	timed fio "${HITS[@]}" --runtime=4 &
	reader=$!
	for ((round = 0; round < 5; round++)); do
		sleep 0.4
		dmsetup reload "$CACHED" --table "$table"
		dmsetup resume "$CACHED"
	done
	kill -0 $reader || die "the reads ended before the reloads did"
	wait $reader
}

# Prints the pid of each kernel thread, and the nanoseconds that it has run.
kernel_thread_times() {
	local pid ns

	for pid in $(</proc/2/task/2/children); do
		read -r ns _ 2>/dev/null <"/proc/$pid/schedstat" && echo "$pid $ns"
	done || true
}

workload_background() {
	local seconds=30

	kernel_thread_times >"$scratch/threads"
	timed fio --rw=randrw --rwmixread=70 --size=128m --iodepth=1 --rate_iops=140,60 \
		--runtime=$seconds
	kernel_thread_times | awk -v seconds=$seconds '
		NR == FNR { before[$1] = $2; next }
		{ ns += $2 - before[$1] }
		END { print ns / seconds / 1e7 }' "$scratch/threads" - >"$result/value"
}

workload_cleaner() {
	local hits=(--rw=randread --bs=32k --size=64m --iodepth=64 --runtime=1)

	warm_fully --size=64m
	timed before "${hits[@]}" --ramp_time=2
	# Scattered, so that the origin needs seconds for them.
	prepare --rw=randwrite --offset=64m --size=$((span_mib - 64))m --number_ios=600
	pool_message "$CACHED" clean
	timed fio "${hits[@]}"
	[[ $(pool_status "$CACHED" cleaning) == 1 ]] ||
		die "the cleaner finished before the measurement did"
}

# workload_marks MODE RW SIZE DEPTH SECONDS
workload_marks() {
	local writes=(--rw="$2" --bs="$3" --iodepth="$4" --runtime="$5")

	[[ $(pool_status "$CACHED" witness) == 1 ]] || die "the pool has no witness"
	pool_set "$CACHED" mode "$1"
	# Until it has been idle, everything is marked, and no write would wait.
	sleep 5
	timed fio "${writes[@]}"
	pool_message "$CACHED" witness none
	# The modelled disk takes longer over what it has not stored before.
	timed before "${writes[@]}" --offset=1g --size=$((span_mib - 1024))m
}
