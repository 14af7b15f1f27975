# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# The I/O of each scenario. A workload uses $device, and leaves in $result what
# its metric is computed from.

ADAPTED=(--size=128m --iodepth=64 --ramp_time=5 --runtime=2)
BURSTS=(--rw=randwrite --iodepth=128 --thinktime=400ms --thinktime_blocks=2000)
# Where the hot data is, in percent of the 128 MiB. A stripe's speed depends on which
# SSDs that puts it on, so the figure is the mean of several.
HOT_SPOTS=(0 27 50 77)
SEQUENTIAL=(--bs=1m --iodepth=8 --runtime=2)

# record NAME OPTION...: run fio, and keep its report as NAME.json.
record() {
	fio_run "$device" --output-format=json --output="$result/$1.json" "${@:2}"
}

timed() {
	record "$1" --bs=4k --time_based --norandommap "${@:2}"
}

prepare() {
	fio_run "$device" --output=/dev/null "$@"
}

# warm [OPTION...]
warm() {
	prepare --rw=read --bs=64k --size=128m --loops=2 "$@"
}

workload_uniform() { timed fio --rw=randread "${ADAPTED[@]}"; }
workload_read_write() { timed fio --rw=randrw --rwmixread=70 "${ADAPTED[@]}"; }

workload_zipf() {
	local spot

	for spot in "${HOT_SPOTS[@]}"; do
		timed "fio-$spot" --rw=randread "${ADAPTED[@]}" --random_distribution="zipf:1.2:0.$spot"
	done
}

workload_hot_block() {
	local spot

	for spot in "${HOT_SPOTS[@]}"; do
		timed "fio-$spot" --rw=randread "${ADAPTED[@]}" --size=64k \
			--offset=$((64 * (2048 * spot / 100)))k
	done
}

# The neighbour is a group of its own, and only the first group is reported.
workload_neighbour() {
	timed fio --rw=randread "${ADAPTED[@]}" \
		--name=neighbour --new_group --filename="${ssds[0]}" --direct=1 --ioengine=libaio \
		--rw=randread --bs=4k --iodepth=128 --time_based --runtime=7 --norandommap
}

workload_bursts() { timed fio "${BURSTS[@]}" --size=256m --runtime=4; }
workload_sync() { timed fio --rw=randwrite --sync=1 --iodepth=16 --size=256m --runtime=4; }

# The two sets do not fit together, so the second has to evict the first.
workload_shift() {
	warm --size=384m
	timed before --rw=randread --iodepth=64 --size=384m --runtime=1
	timed fio --rw=randread --iodepth=64 --offset=1g --size=384m --runtime=10
}

workload_reread() { timed fio --rw=read "${SEQUENTIAL[@]}" --size=128m --ramp_time=5; }
workload_scan() { timed fio --rw=read "${SEQUENTIAL[@]}" --size=1536m; }
workload_stream() { timed fio --rw=write "${SEQUENTIAL[@]}" --size=1536m --runtime=4; }

workload_trace() {
	cp "$ACLB_OUT/trace.iolog" "$scratch"
	record fio --read_iolog="$scratch/trace.iolog" --replay_redirect="$device" \
		--replay_no_stall=1 --iodepth=32
}

# Over the whole of a large origin, nearly every write is to a new block.
workload_place_steady() { timed fio --rw=randwrite --iodepth=16 --runtime=1500ms; }
workload_place_bursts() { timed fio "${BURSTS[@]}" --runtime=3; }
workload_place_light() { timed fio --rw=randwrite --iodepth=1 --runtime=2; }

# Too soon for rebalancing to have mended what placement did.
workload_place_reread() {
	prepare --rw=randread --bs=64k --iodepth=2 --size=128m
	timed fio --rw=randread --iodepth=64 --size=128m --runtime=500ms
}

# Two of the SSDs are rated for four times the writes of the others. Wear decides only
# when load has no weight.
workload_place_wear() {
	local i

	for i in "${!ssds[@]}"; do
		pool_set "$CACHED" "members/$i/endurance_gb" $((i < 2 ? 1000 : 4000))
	done
	pool_set "$CACHED" w_iops 0
	pool_set "$CACHED" w_bandwidth 0
	pool_set "$CACHED" w_space 0
	timed fio --rw=randwrite --iodepth=1 --rate_iops=1000 --runtime=8
}

workload_place_late() {
	pool_set "$CACHED" epoch 1000
	workload_place_bursts
}

# Unlike pauses make the bursts overlap now and then.
workload_place_streams() {
	local pause_ms jobs=() job

	for pause_ms in 230 290 370 430; do
		[[ -d $CGROUP_ROOT/pause$pause_ms ]] || cgroup_create pause$pause_ms
		# The delay keeps one fio's start-up out of another's latencies.
		in_cgroup pause$pause_ms timed fio-$pause_ms --rw=randwrite --iodepth=64 \
			--thinktime=${pause_ms}ms --thinktime_blocks=500 --randseed=$pause_ms \
			--startdelay=1 --runtime=9 &
		jobs+=($!)
	done
	for job in "${jobs[@]}"; do
		wait "$job"
	done
}
