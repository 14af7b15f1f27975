# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after a cut under steady writes to a twentieth of the origin, the rest is still warm
# Needs: module:aclb-testdisk module:dm-aclb program:fio
# Timeout: 600
# Slow: yes

SET=(--offset=64m --size=16m --rw=randread --bs=8k --output=/dev/null)

for mode in writethrough writeback writearound; do
	td_create origin 320M keep=50
	td_create ssd0 32M keep=50
	td_create ssd1 32M keep=50
	td_create witness 4K
	layout=(/dev/td-{origin,ssd0,ssd1} -- witness /dev/td-witness mode "$mode" spill_wait 0)
	pool_create pool "${layout[@]}"

	# The pool is never idle.
	rig_steady_start --rw=randwrite --offset=256m --size=16m --rate_iops=200
	fio_run "$RIG_POOL" "${SET[@]}" --loops=2
	sleep 35
	td_cut
	wait $! || true
	rig_stop
	td_restore

	# Or else the set could be fetched again before it is read.
	td_set origin "fail=read@$((65 << 11))+$((14 << 11))"
	pool_create pool "${layout[@]}"
	assert_le "$(pool_status pool warming_bytes)" $((17 << 20)) "what is fetched again"
	fio_run "$RIG_POOL" "${SET[@]}"
	hits=$(pool_status pool read_hits) misses=$(pool_status pool read_misses)
	note "$mode: $hits hits and $misses misses"
	assert_ge $((100 * hits / (hits + misses))) 90 "percent of hits"
	rig_awaits verifying=0 checksum_errors=0
	rig_stop
	td_destroy_all
done
