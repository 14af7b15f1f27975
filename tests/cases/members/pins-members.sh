# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: pins move off a member that is drained or fails, and end with their volume
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Slow: yes

MIB=$((1 << 20))

is_kept() {
	eventually 20 prints "bytes=$MIB cached_bytes=$MIB pinned_bytes=$MIB" \
		pool_message pool cached 0 2048
	pins_churn "$RIG_POOL" 4 12 4
	pins_spares_origin rig_check 0 2048
	rig_is pinned_bytes=$MIB
}

trio_new 0123 write_price 0 dirty_copies 2
pool_message pool pin 0 2048
rig_put 0 512 conv=fsync
rig_is pinned_bytes=$MIB

note "Some of the pins have no data when the drain begins."
rig_discard 1024 1024
dd if=/dev/zero of=model bs=512 seek=1024 count=1024 conv=notrunc status=none
pool_message pool member 0 drain
rig_awaits members=EAAA
rig_check 0 2048
is_kept

rig_kill ssd1
rig_check 0 2048
pool_message pool member 1 fail
rig_awaits members=EFAA lone_bytes=0
is_kept

note "A mode that writes past the cache keeps the pins, and a read refills them."
pool_message pool set mode writearound
rig_clean
rig_put 0 256
rig_check 0 2048
is_kept
pool_message pool set mode passthrough
rig_refuses 'passthrough' pool_message pool warm 0 8
pool_message pool set mode writethrough
rig_put 3 700
is_kept

pool_message a pin 0 1024
assert_eq "$(pool_status a pinned_bytes)" $((MIB / 2))
rig_is pinned_bytes=$((3 * MIB / 2))
dmsetup remove a
pool_message pool volume a detach
rig_is pinned_bytes=$MIB
trio_attach a
assert_eq "$(pool_status a used_bytes)" 0 "what a new volume has of the old one's"

note "Pins leave the last member of a pair some room, so that its next partner can mirror."
trio_stop
rig_new 01 dirty_copies 2
pool_message pool pin 0 $(($(pool_status pool size_bytes) / 1024 / 128 * 128))
pool_message pool member 0 drain
rig_awaits members=EA
assert_between "$(pool_status pool pinned_bytes)" $((2 * MIB)) $((5 * MIB / 2)) "what is pinned"
pool_message pool member 0 activate
pins_spares_origin rig_put 12288 512
rig_check
