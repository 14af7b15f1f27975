# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Watching where blocks go, in a pool called "pool" with one stream called "all".
#
#   placement_pool SIZE... [-- KEY VALUE...]  a new one, on td-ssd0 and up
#   place_blocks N             reads N new blocks; ${PLACED[i]} went to member i
#   enter_regime REGIME        keeps the stream busy until it is in REGIME
#   hold_members, release_members   so that each block placed stays in flight
#   trace_events EVENT...      starts recording aclb's tracepoints in $TRACE

TRACE=/sys/kernel/tracing/trace

placement_pool() {
	local members=()

	[[ ! -e /dev/mapper/pool ]] || pool_remove pool
	td_destroy_all
	td_create origin 1G
	while (($#)) && [[ $1 != -- ]]; do
		td_create "ssd${#members[@]}" "$1"
		members+=("/dev/td-ssd${#members[@]}")
		shift
	done
	# A window of 51 s, so that no pause in the case lets the stream fall quiet.
	pool_create pool /dev/td-origin "${members[@]}" -- block_kib 32 tick 200 window 256 \
		prefetch_kib 0 few_members 0 large_kib 2048 scan_kib 0 stream.all.range 0-2097151 "${@:2}"
	placement_sysfs=$(pool_sysfs pool)
	placement_members=("${!members[@]}")
	placement_next_block=0
}

place_blocks() {
	local i

	PLACED=()
	for i in "${placement_members[@]}"; do
		read -r "PLACED[i]" <"$placement_sysfs/members/$i/placed"
	done
	dd if=/dev/mapper/pool of=/dev/null bs=32k skip="$placement_next_block" count="$1" \
		iflag=direct status=none || return
	placement_next_block=$((placement_next_block + $1))
	for i in "${placement_members[@]}"; do
		PLACED[i]=$(($(<"$placement_sysfs/members/$i/placed") - PLACED[i]))
	done
	echo "placed: ${PLACED[*]}"
}

is_in_regime() {
	sectors_read /dev/mapper/pool 2097151 1 && prints "$1" pool_get pool streams/all/regime
}

enter_regime() {
	eventually 30 is_in_regime "$1"
}

hold_members() {
	local i

	for i in "${placement_members[@]}"; do
		eventually 30 prints 0 pool_get pool "members/$i/in_flight"
		hold_member_data pool "$i" "ssd$i"
	done
}

release_members() {
	local i

	for i in "${placement_members[@]}"; do
		td_release "ssd$i"
	done
}

trace_events() {
	# That would patch the scheduler's code, which QEMU's other CPU may miss.
	echo 0 >"${TRACE%/*}/options/record-cmd"
	: >"$TRACE"
	printf 'aclb:%s\n' "$@" >"${TRACE%/*}/set_event"
}
