# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each volume has its own streams, can be a tenant, and leaves the others room for dirty data
# Needs: module:aclb-testdisk module:dm-aclb

stream_volumes() {
	cat "$(pool_sysfs pool)"/streams/cgroup-*/volume | sort -u | xargs
}

guests_new 01 prefetch_kib 0 scan_kib 0 spill_wait 0 large_kib 2048
guest_new a
guest_new b
guest_do a rig_check 0 8
guest_do b rig_check 0 8
eventually 10 prints "a b" stream_volumes

# With cleaning stuck, one volume's writes stop short of the whole pool.
size=$(pool_status pool size_bytes)
td_set a fail=write
for ((sector = 0; sector < 16384; sector += 256)); do
	guest_do a rig_put $sector 256 2>/dev/null || break
	sleep 0.03
done
assert_between "$(pool_status a dirty_bytes)" $((size * 7 / 10)) $((size * 9 / 10)) "a's dirty data"
guest_do b rig_put 0 512
guest_is b dirty_bytes=262144
td_set a fail=none
pool_message pool clean
rig_awaits cleaning=0 dirty_bytes=0

# A partition keeps a volume's blocks through another's scan, and through a restart.
pool_message pool stream kept set volume b
pool_message pool stream kept set partition_mib 2
guests_stop
guests_start 01
guest_start a
guest_start b
assert_eq "$(pool_get pool streams/kept/volume)" b
guest_do b rig_check 0 3072
guest_do b rig_check 0 3072
for _ in 1 2 3; do
	guest_do a rig_read 0 32768 >/dev/null
done
misses=$(pool_status b read_misses)
guest_do b rig_check 0 3072
guest_is b read_misses="$misses"
