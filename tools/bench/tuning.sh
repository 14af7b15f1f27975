# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# The scenarios of "aclb tune". Here the contender aclb has the daemon. aclb-untuned
# has the defaults and no daemon, and aclb-mistuned the bad settings and no daemon.

# No stream ever spikes, and calm blocks are placed without regard to load.
declare -A BAD_SETTINGS=([weak_threshold]=5000 [strong_threshold]=10000
	[w_iops]=0 [w_bandwidth]=0 [w_space]=8 [w_wear]=8)

TUNING_BURSTS=(--rw=randwrite --iodepth=128 --thinktime=400ms --thinktime_blocks=1000)

# with_daemon COMMAND...
with_daemon() {
	local daemon

	if [[ $contender != aclb ]]; then
		"$@"
		return
	fi
	aclb tune --config /dev/null >"$result/tune.log" &
	daemon=$!
	# Its program comes from the host, and the clock races meanwhile.
	until [[ -s $result/tune.log ]]; do
		kill -0 $daemon
		sleep 0.1
	done
	"$@"
	kill $daemon
	wait $daemon
}

# Two runs of fio, since it skips its pauses for a while after a ramp_time.
settled_bursts() {
	timed before "${TUNING_BURSTS[@]}" --runtime=24
	metered timed fio "${TUNING_BURSTS[@]}" --runtime=12
}

workload_tune_bad() {
	local key

	for key in "${!BAD_SETTINGS[@]}"; do
		[[ $contender == aclb-untuned ]] || pool_set "$CACHED" "$key" "${BAD_SETTINGS[$key]}"
	done
	with_daemon settled_bursts
}

# From the start, so that the first round of trials is measured too.
workload_tune_defaults() { with_daemon metered timed fio "${TUNING_BURSTS[@]}" --runtime=24; }
