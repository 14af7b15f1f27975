# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# The scenarios that fio plays. Most give every contender the same requests, however
# long it takes over them, so that what they wrote and the disk's time compare.

SCATTERED_WRITES=(--rw=randwrite --norandommap)

# One page in every 256 KiB. fio cannot itself read each of those once, in a random order.
workload_hot_pages() {
	local pages=(--rw=randread --blockalign=256k --norandommap --io_size="$(share 25)")

	shuf -i 0-$((span_mib * 4 - 1)) | awk '
		BEGIN { print "fio version 2 iolog\nhot add\nhot open" }
		{ printf "hot read %.0f 4096\n", $1 * 262144 }' >"$scratch/iolog"
	prepare --read_iolog="$scratch/iolog" --replay_redirect="$device"
	prepare "${pages[@]}"
	measured "${pages[@]}"
}

workload_working_set() {
	warm --io_size="$(share 300)" --norandommap
	measured --rw=randread --bs=8k --norandommap --io_size="$(share 25)"
}

workload_no_reuse() {
	warm --size="$(share 125)"
	measured --rw=randread --offset=$((2 * cache_mib))m --size=$((span_mib - 2 * cache_mib))m \
		--io_size=$((cache_mib * 5 / 16))m
}

workload_writes_empty() { measured "${SCATTERED_WRITES[@]}" --io_size="$(share 50)"; }

# bcache takes turns at absorbing writes and at cleaning, so less than this would be chance.
workload_writes_full() {
	prepare "${SCATTERED_WRITES[@]}" --bs=8k --io_size="$(share 100)"
	measured "${SCATTERED_WRITES[@]}" --bs=8k --io_size="$(share 100)"
}

# churn SIZES: skewed reads and writes, once the SSDs have been written several times over.
workload_churn() {
	local load=(--rw=randrw --bs="$1" --norandommap --random_distribution=zipf:0.8)

	prepare "${load[@]}" --io_size="$(share 300)"
	measured "${load[@]}" --io_size="$(share 100)"
}

workload_sync() { measured "${SCATTERED_WRITES[@]}" --sync=1; }

workload_bursts() {
	measured "${SCATTERED_WRITES[@]}" --iodepth=128 --thinktime=400ms --thinktime_blocks=2048
}

# beside NAME DEVICE OPTION...: sets $other to a second job, whose figures are not reported.
beside() {
	other=(--name="$1" --new_group --filename="$2" --thread --direct=1
		--ioengine=libaio "${@:3}")
}

# The database runs for as long as the backup, which reads it and all the rest.
workload_backup() {
	local other

	warm_fully --size="$(share 25)"
	beside backup "$device" --rw=read --bs=1m --iodepth=2 --size="${span_mib}m" \
		--exitall --exit_what=all
	measured --rw=randrw --rwmixread=70 --bs=8k --iodepth=4 --rate_iops=1400,600 \
		--size="$(share 25)" --norandommap --io_size=1p "${other[@]}"
}

workload_sequential() { measured --rw="$1" --bs=1m --iodepth=8; }

workload_trace() {
	cp "$ACLB_OUT/.bench-data/$scenario.iolog" "$scratch/iolog"
	measured --read_iolog="$scratch/iolog" --replay_redirect="$device" --replay_no_stall=1 \
		--iodepth=32
}

# rush OPTION...: more hits than the SSDs can serve, after some time to adapt to them.
rush() {
	warm_fully --size="$(share 25)"
	measured --rw=randread --bs=32k --size="$(share 25)" --iodepth=64 --norandommap \
		--time_based --ramp_time=3 --runtime=1 "$@"
}

workload_uniform() { rush; }

# A stripe's speed depends on which SSD has the hot data, so each run has it elsewhere.
hot_percent() {
	echo $((run * 27 % 89 + 10))
}

workload_zipf() { rush --random_distribution="zipf:1.2:0.$(hot_percent)"; }

workload_hot_block() {
	rush --size=64k --offset=$((cache_mib * 256 * $(hot_percent) / 100 & ~63))k
}

workload_neighbour() {
	local other

	beside neighbour "${ssds[0]}" --rw=randread --bs=32k --iodepth=128 --norandommap \
		--time_based --runtime=4
	rush "${other[@]}"
}
