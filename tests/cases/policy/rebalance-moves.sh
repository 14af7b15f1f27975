# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each method moves hot blocks, dirty and clean, to the faster member, and off does not
# Needs: program:fio module:null_blk module:dm-aclb
# Timeout: 300
# Slow: yes

DATA=(--size=2M --bsrange=16k-64k --output=/dev/null)

is_balanced() {
	(($(pool_get pool members/0/used_bytes) > 2 * $(pool_get pool members/1/used_bytes)))
}

for method in predict greedy partial; do
	note $method
	balance_pool '2000 10000' mode writeback rebalance off spill_wait 0 max_copies 1 rebalance_share 50
	fio_write "$BALANCE_POOL" "${DATA[@]}"
	balance_load --size=4M
	eventually 60 status_above read_hits 800
	assert_eq "$(pool_status pool moved_blocks)" 0 "moves with rebalancing off"

	pool_set pool rebalance $method
	eventually 60 is_balanced
	balance_stop
	assert_eq "$(pool_status pool dirty_bytes)" 2097152 "dirty bytes"
	assert_gt "$(pool_get pool members/0/held_bytes)" 1048576 "dirty bytes on the fast member"
	assert_le "$(pool_status pool read_misses)" 64 "misses"

	pool_remove pool
	balance_start
	fio_check "$BALANCE_POOL" "${DATA[@]}"
	pool_remove pool
	nullb_destroy origin ssd0 ssd1
done
