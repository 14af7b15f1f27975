# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Rebalancing, in a pool called "pool" whose devices are slow enough to be the
# bottleneck under emulation. On a slow kernel, latencies and intervals are stretched.
#
#   balance_pool 'LATENCY_US...' [KEY VALUE...]   a new one, which places in turn
#   balance_start                    the same pool again, after pool_remove
#   balance_load OPTION...           random reads, until balance_stop
#   status_above FIELD NUMBER        a condition

BALANCE_POOL=/dev/mapper/pool

balance_pool() {
	local latency_us

	balance_members=()
	nullb_model origin 64 $((20000 * STRETCH)) 16
	for latency_us in $1; do
		nullb_model "ssd${#balance_members[@]}" 16 $((latency_us * STRETCH)) 2
		balance_members+=("/dev/ssd${#balance_members[@]}")
	done
	balance_start placement round-robin prefetch_kib 0 \
		epoch $((10 * STRETCH)) smoothing $((100 * STRETCH)) \
		rebalance_interval $((500 * STRETCH)) rebalance_payback $((30 * STRETCH)) "${@:2}"
}

balance_start() {
	pool_create pool /dev/origin "${balance_members[@]}" ${1+-- "$@"}
}

balance_load() {
	local before

	before=$(pool_status pool read_requests)
	fio --max-jobs=4 --name=load --filename=$BALANCE_POOL --direct=1 --ioengine=libaio \
		--rw=randread --iodepth=32 --norandommap --time_based --thread \
		--runtime=$((200 * STRETCH)) --output=/dev/null "$@" &
	balance_fio=$!
	eventually 60 status_above read_requests "$before"
}

balance_stop() {
	kill "$balance_fio"
	wait "$balance_fio" || true
}

status_above() {
	(($(pool_status pool "$1") > $2))
}
