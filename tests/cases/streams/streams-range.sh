# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a range claims the I/O in it, and a split request counts as one
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

misses() {
	pool_get pool "streams/$1/read_misses"
}

has_ticked_since() {
	(($(<"$big/calm_ms") + $(<"$big/weak_ms") >= $1 + 1000))
}

td_create origin 64M
td_create ssd 4M
cgroup_create tenant
pool_create pool /dev/td-{origin,ssd} -- block_kib 32 mode passthrough \
	stream.high.range 200-299 stream.low.range 100-199 stream.rest.cgroup /tenant

for sector in 99 100 199 200 250 299 300 301 302; do
	echo "pread -q $((sector * 512)) 512"
done | in_cgroup tenant xfs_io -rd $POOL
assert_eq "$(misses low) $(misses high) $(misses rest)" "2 3 4" "misses"

pool_set pool streams/high/range 300-399
sectors_read $POOL 300 1
assert_eq "$(misses high)" 4 "misses in the moved range"
pool_message pool stream high remove
assert_fails test -e "$(pool_sysfs pool)/streams/high"
in_cgroup tenant sectors_read $POOL 300 1
assert_eq "$(misses rest)" 5 "misses once the range is gone"

# With these, a stream is weak from its 256th request in 128 s, and calm before.
pool_reload pool /dev/td-{origin,ssd} -- stream.big.range 2048-131071 tick 500 window 256 \
	min_rate 2 weak_threshold 0 strong_threshold 1000000 surge_index 0
big=$(pool_sysfs pool)/streams/big
dd if=$POOL of=/dev/null bs=512k skip=2 count=32 iflag=direct status=none
assert_eq "$(misses big)" 512 "pieces"
eventually 30 has_ticked_since $(($(<"$big/calm_ms") + $(<"$big/weak_ms")))
assert_eq "$(<"$big/regime")" calm "the regime after 32 requests"
# A late tick scales its sample down, so this is well over the limit.
dd if=$POOL of=/dev/null bs=512 skip=2048 count=600 iflag=direct status=none
eventually 30 prints weak cat "$big/regime"
