# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a reload keeps the index, as members change places, join and leave, and the origin grows
# Needs: module:aclb-testdisk module:dm-aclb

# Both copies of the superblock, once for the constructor and once for the resume.
SUPERBLOCK_SECTORS=1024

# reload_keeps POSITIONS [KEY VALUE...]: ssd1 is there before and after.
reload_keeps() {
	local member origin dirty

	sums_settle
	member=$(td_count ssd1 sectors_read) origin=$(td_count origin reads)
	dirty=$(pool_status pool dirty_bytes)
	rig_reload "$@"
	assert_eq $(($(td_count ssd1 sectors_read) - member)) $SUPERBLOCK_SECTORS "sectors reread"
	rig_is state=ok dirty_bytes="$dirty" read_hits=0 write_misses=0 placed_calm=0
	rig_check 0 4096
	assert_eq $(($(origin_reads pool) - origin)) 0 "reads of the origin"
}

rig_new 01 prefetch_kib 0 rebalance off stream.gone.range 8192-8199 stream.low.range 0-8191
rig_check 0 4096
rig_put 5 1000
pool_message pool stream gone remove
wear=$(pool_get pool members/1/wear_bytes)
reload_keeps 01
reload_keeps 10 member.0.endurance_gb 7
assert_ge "$(pool_get pool members/0/wear_bytes)" "$wear" "the wear of ssd1"
assert_eq "$(pool_get pool streams/low/used_bytes)" $((4096 * 512)) "a stream's slots"

# It is large enough to need a new hash table.
td_create ssd2 512M keep=0
reload_keeps 210
assert_eq "$(pool_get pool members/1/endurance_gb)" 7 "the setting of ssd1"
rig_put 9000 2048
assert_gt "$(pool_get pool members/0/held_bytes)" 0 "dirty data on the new member"

pool_message pool member 2 drain
rig_awaits members=AAE
reload_keeps 21
td_erase ssd0
reload_keeps 021
rig_put 1100 900

td_set origin size=32M
RIG_SECTORS=65536 reload_keeps 021
rig_flush
rig_crash
RIG_SECTORS=65536 rig_start 012
rig_check
