# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: volumes keep their own data, mode and counts through stops, crashes and absences
# Needs: module:aclb-testdisk module:dm-aclb

check_all() {
	local name

	for name; do
		guest_do "$name" rig_check 0 512
	done
}

guests_new 01 prefetch_kib 0 spill_wait 0
rig_is format=2 volumes=0 absent=0
guest_new a
guest_new b mode writethrough
guest_disk c logical=4096 physical=4096
guest_start c
assert_eq "$(blockdev --getss /dev/mapper/{a,c} | xargs)" "512 4096" "the sector sizes"
for name in a b c; do
	guest_do $name rig_put 8 248
done
check_all a b c
guest_is a mode=writeback dirty_bytes=$((248 * 512)) write_misses=2 used_bytes=262144
guest_is b mode=writethrough dirty_bytes=0 write_back=0
rig_is volumes=3 dirty_bytes=$((2 * 248 * 512)) write_misses=6

# A discard and a cleaning reach one volume.
guest_do b rig_zero 0 256
guest_clean c
guest_do c rig_compare /dev/td-c 0 512
guest_is a dirty_bytes=$((248 * 512)) used_bytes=262144

# They come back in any order, warm, and with the modes that they had.
pool_set c mode writearound
guests_stop
guests_start 10
rig_is volumes=3 absent=3
guest_start c
guest_start a
guest_is c mode=writearound
check_all a c
guest_is a read_misses=0 read_hits=4

# An absent volume's dirty data outlasts a crash, and the others' use of every slot.
guest_do a rig_put 300 20
dmsetup remove a
guest_start b
guest_do b rig_check
guests_crash
guests_start 01
guest_start b
assert_eq "$(guest_entry a state) $(guest_entry a dirty_bytes)" "absent $((268 * 512))"
guest_start a
check_all a b

# Giving it up takes the amount, and a later volume with its number sees nothing of it.
number=$(guest_entry a number)
rig_refuses 'volume a is in use' pool_message pool volume a detach $((268 * 512))
dmsetup remove a
rig_refuses "has $((268 * 512)) bytes of dirty data" pool_message pool volume a detach
rig_refuses "has $((268 * 512)) bytes of dirty data" pool_message pool volume a detach 512
pool_message pool volume a detach $((268 * 512))
guest_new d
assert_eq "$(guest_entry d number)" "$number" "the new volume's number"
check_all d
guests_crash
guests_start 01
guest_start d
rig_is volumes=3 dirty_bytes=0
check_all d

# A volume that is detached, or in place, is not in the directory, and starts empty.
guest_do d rig_put 0 8
rig_refuses 'may have dirty data' pool_message d detach
pool_message d set mode writethrough
guest_clean d
pool_message d detach
rig_refuses 'cannot write back' pool_message d set mode writeback
check_all d
dmsetup remove d
guest_start d in_place 1
guest_is d mode=writethrough used_bytes=0
check_all d
dmsetup suspend d
dmsetup reload d --table "0 32768 linear /dev/td-d 0"
dmsetup resume d
guest_do d rig_put 100 8
guest_reload d in_place 1
check_all d
guests_crash
guests_start 01
rig_is volumes=2
