# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb tune steers an aclb-pool whose members change, and makes a tenant of a volume
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

standing() {
	sectors_read /dev/mapper/a 0 8192
	aclb status a --json | jq -r '.pools[0].tenants[].standing'
}

td_create origin-a 4M
for i in 0 1 2; do
	td_create ssd$i 8M
done
dmsetup create pool --table '0 8 aclb-pool 2 /dev/td-ssd0 /dev/td-ssd1'
printf '[tenant vm]\nvolume = a\nhit_ratio = 50%%\n' >tune.conf
aclb tune --config tune.conf --interval 100ms >log 2>errors &
daemon=$!
eventually 30 grep -q 'tenant vm waits for volume a' log
trio_attach a
eventually 60 prints met standing
assert_ge "$(pool_get pool streams/vm/partition_mib)" 1 "its partition"

pool_message pool add /dev/td-ssd2
pool_message pool member 0 drain
rig_awaits members=EAA
pool_message pool member 0 remove
eventually 60 prints met standing

# It leaves the file, and its stream goes with it.
: >tune.conf
kill -HUP $daemon
eventually 30 test ! -e "$(pool_sysfs pool)/streams/vm"
kill $daemon
wait $daemon
assert_eq "$(<errors)" "" "the daemon's errors"
