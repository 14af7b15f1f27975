# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: hot pages move as pages, and the hottest are copied to every member until written
# Needs: program:fio program:xfs_io module:null_blk module:dm-aclb

reads_of() {
	pool_get pool "members/$1/reads"
}

# is_read MEMBER SINCE
is_read() {
	(($(reads_of "$1") > $2 + 50))
}

balance_pool '4000 4000' spill_wait 0 mode writethrough max_copies 1
pool_set pool rebalance_interval $((200 * STRETCH))
pool_message pool member 1 drain
for block in {0..7}; do
	sectors_write "$BALANCE_POOL" $((block * 128)) 8 "1$block"
done
pool_message pool member 1 activate

note "Eight hot pages are on one member."
balance_load --size=512k --blockalign=64k
eventually 30 is_read 1 "$(reads_of 1)"
balance_stop
assert_le "$(pages_used)" 192 "KiB used"
for block in {0..7}; do
	assert_sectors "$BALANCE_POOL" $((block * 128)) "8x1$block"
done

note "One page has all the load."
pool_set pool max_copies 2
balance_load --size=4k
eventually 30 status_above copied_blocks 1
eventually 30 is_read 0 "$(reads_of 0)"
eventually 30 is_read 1 "$(reads_of 1)"
assert_sectors "$BALANCE_POOL" 0 8x10
assert_eq "$(pool_status pool read_misses)" 0 "misses"

note "No copy is left stale by a write to a cell."
pool_set pool mode writeback
sectors_write "$BALANCE_POOL" 2 4 22
for _ in 1 2 3; do
	assert_sectors "$BALANCE_POOL" 0 "2x10 4x22 2x10"
done
balance_stop
