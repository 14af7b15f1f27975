# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a hot clean block is copied and read from every member, until it is written or cools
# Needs: program:fio program:xfs_io module:null_blk module:dm-aclb
# Timeout: 200
# Slow: yes

has_copies() {
	prints $(($1 * 65536)) pool_status pool used_bytes
}

all_are_read() {
	local i

	for i in 0 1 2; do
		(($(pool_get pool members/$i/reads) > 100)) || return
	done
}

balance_pool '4000 4000 4000' spill_wait 0 max_copies 2 page_ram_mib 0
sectors_write "$BALANCE_POOL" 0 128 11
balance_load --size=64k
eventually 60 has_copies 2
eventually 60 status_above read_hits $(($(pool_status pool read_hits) + 1500))
has_copies 2
pool_set pool max_copies 8
eventually 60 has_copies 3
eventually 60 all_are_read

sectors_write "$BALANCE_POOL" 8 8 22
assert_sectors "$BALANCE_POOL" 0 "8x11 8x22 112x11"

eventually 60 has_copies 3
balance_stop
note "They last through a restart, and a write then leaves none of them stale."
pool_remove pool
balance_start mode writeback
has_copies 3
sectors_write "$BALANCE_POOL" 16 8 33
has_copies 1
pool_message pool clean
eventually 30 prints 0 pool_status pool cleaning

balance_load --size=64k
eventually 60 has_copies 3
balance_stop
eventually 60 has_copies 1
assert_sectors "$BALANCE_POOL" 0 "8x11 8x22 8x33 104x11"
