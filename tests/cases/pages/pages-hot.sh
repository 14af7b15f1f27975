# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: scattered hot pages all hit in a pool that their blocks would overflow, and dense data gets blocks
# Needs: module:aclb-testdisk module:dm-aclb program:fio

# hit_percent OPTION...: of 4 KiB reads
hit_percent() {
	local hits misses

	hits=$(pool_status pool read_hits) misses=$(pool_status pool read_misses)
	fio_run "$RIG_POOL" --rw=randread --bs=4k --iodepth=1 --randrepeat=0 --output=fio.log "$@"
	hits=$(($(pool_status pool read_hits) - hits))
	echo $((100 * hits / (hits + $(pool_status pool read_misses) - misses)))
}

hot() {
	hit_percent --blockalign=64k --size=16M --norandommap --number_ios=768 --randseed="$1"
}

pages_new 0 mode writethrough
hot 1 >/dev/null
hot 2 >/dev/null
assert_ge "$(hot 3)" 90 "percent of hits on 256 pages, in 47 slots"
rig_check

note "The same stream then reads all over a few blocks."
assert_ge "$(hit_percent --offset=12M --size=1M --randseed=4)" 78 "percent of hits on a first pass"

rig_new 0 mode writethrough write_price 0
hot 1 >/dev/null
assert_le "$(hot 3)" 30 "percent of hits with whole blocks alone"
