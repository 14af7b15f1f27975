# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each volume has its own streams, can be a tenant, and leaves the others room for dirty data
# Needs: module:aclb-testdisk module:dm-aclb program:fio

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
assert_fails fio_run /dev/mapper/a --rw=write --bs=64k --iodepth=1 --thinktime=10ms --size=8M \
	--output=fio.log
assert_between "$(pool_status a dirty_bytes)" $((size * 7 / 10)) $((size * 9 / 10)) "a's dirty data"
guest_do b rig_put 0 512
guest_is b dirty_bytes=262144
td_set a fail=none
guest_clean a

# A silent volume's dirty data gives way, however little it is, once another fills the pool.
pool_set pool dirty_low 50
gave_way() {
	guest_do a rig_read 0 32768 >/dev/null
	guest_shows b dirty_bytes=0
}
eventually 60 gave_way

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
