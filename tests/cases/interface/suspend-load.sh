# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: suspend, resume and reload lose nothing under verified load
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 300

POOL=/dev/mapper/pool
LAYOUT=(/dev/td-{origin,ssd0,ssd1})

load() {
	local seed=0

	until [[ -e stop ]]; do
		fio_verify $POOL --randseed=$((++seed)) --bsrange=512-32k --verify_backlog=64
	done
	fio_verify $POOL --randseed=$seed --rw=read --bsrange=1m-1m
}

has_written_since() {
	(($(pool_status pool write_misses) > $1))
}

# So that each step meets I/O, and each table serves some.
await_load() {
	eventually 60 has_written_since "$(pool_status pool write_misses)"
}

td_create origin 12M latency_us=3000 completion=mixed
td_create ssd0 2M latency_us=1000 completion=mixed
td_create ssd1 3M completion=mixed
pool_create pool "${LAYOUT[@]}"
load &
loader=$!

for mode in writeback writearound writeback passthrough writethrough; do
	await_load
	dmsetup suspend pool
	for disk in origin ssd0 ssd1; do
		assert_eq "$(td_count $disk in_flight)" 0 "requests at $disk while suspended"
	done
	dmsetup resume pool
	dmsetup suspend --noflush --nolockfs pool
	dmsetup resume pool

	await_load
	LAYOUT=("${LAYOUT[0]}" "${LAYOUT[2]}" "${LAYOUT[1]}")
	pool_reload pool "${LAYOUT[@]}" -- mode $mode
	assert_eq "$(pool_status pool mode)" $mode "the mode"
done
await_load
: >stop
wait $loader
