# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: clean reads go round a slow member to the origin, dirty ones do not, and it is used again
# Needs: program:fio program:xfs_io module:aclb-testdisk module:dm-aclb
# Timeout: 200
# Slow: yes

spills_no_more() {
	local spilled

	spilled=$(pool_status pool spilled_reads)
	eventually 60 status_above read_hits $(($(pool_status pool read_hits) + 300))
	prints "$spilled" pool_status pool spilled_reads
}

origin_has_failed() {
	(($(td_count origin errors) > 10))
}

td_create origin 16M
td_create ssd 8M
pool_create pool /dev/td-{origin,ssd} -- mode writeback
sectors_write /dev/td-origin 0 256 11
sectors_cache "$BALANCE_POOL" 0 256
sectors_write "$BALANCE_POOL" 128 8 22

td_set ssd latency_us=100000
balance_load --size=64k --iodepth=8 --rate_iops=500
eventually 60 status_above spilled_reads 200
for _ in 1 2 3 4 5; do
	assert_sectors "$BALANCE_POOL" 128 "8x22 8x11"
done

note "A spilled read that fails is served by the cache after all."
td_set origin fail=read
for _ in 1 2 3; do
	assert_sectors "$BALANCE_POOL" 0 8x11
done
eventually 60 origin_has_failed
td_set origin fail=none
kill -0 %%

td_set ssd latency_us=0
eventually 90 spills_no_more

pool_set pool spill_wait 0
td_set ssd latency_us=20000
spills_no_more
balance_stop
