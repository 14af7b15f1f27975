# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: idle streams expire, and those that do not fit share one
# Needs: module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 4M
td_create ssd 4M
cgroup_create first second

# That leaves room for one more.
tenants=()
for i in {1..255}; do
	tenants+=("stream.t$i.range" "$((4096 + i))-$((4096 + i))")
done
pool_create pool /dev/td-{origin,ssd} -- stream_expiry 86400 "${tenants[@]}"
streams=$(pool_sysfs pool)/streams
first=$streams/cgroup-$(cgroup_id first)
second=$streams/cgroup-$(cgroup_id second)

in_cgroup first sectors_read $POOL 0 128
in_cgroup second sectors_read $POOL 128 256
eventually 30 prints 1 cat "$first/read_misses"
assert_eq "$(<"$streams/other/read_misses")" 2 "misses of the overflow"
assert_fails test -e "$second"

pool_set pool stream_expiry 1
eventually 30 test ! -e "$first"
test -e "$streams/t1"
pool_set pool stream_expiry 86400
in_cgroup second sectors_read $POOL 384 384
eventually 30 prints 3 cat "$second/read_misses"
assert_eq "$(<"$second/used_bytes")" $((3 * 65536)) "bytes cached for the successor"

# A named stream takes the place of an unnamed one.
pool_message pool stream t256 set range 0-0
test -e "$streams/t256"
assert_fails test -e "$second"
# A running pool may write its hints at any moment.
dmsetup suspend pool
assert_refused 'at most 256 named streams' pool_message pool stream t257 set range 1-1
