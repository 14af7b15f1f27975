# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a volume takes no wrong origin, and no device twice; each refusal names its cause
# Needs: module:aclb-testdisk module:dm-aclb

# It counts on whole blocks.
unset ACLB_PAGE_RAM

# refused REGEX NAME ORIGIN [KEY VALUE...]
refused() {
	GUEST_ORIGIN=$3 rig_refuses "$1" dmsetup create other --table \
		"$(GUEST_ORIGIN=$3 guest_table "$2" "${@:4}")"
}

guests_new 0 prefetch_kib 0
guest_new a
guest_disk b
guest_do a rig_put 0 64
guest_do a rig_check 0 2048

refused 'as the origin of its volume a' b /dev/td-a
refused 'running pool .* as a member' b /dev/td-ssd0
refused 'rests on this pool' b /dev/mapper/a
refused 'rests on this pool' b "$RIG_POOL"
refused 'a is attached already' a /dev/td-b
refused "a volume's name must" - /dev/td-b
refused 'unknown option "tick"' b /dev/td-b tick 1
refused 'cannot write back' b /dev/td-b in_place 1 mode writeback
RIG_POOL=/dev/td-ssd0 refused 'not the device of a running pool' b /dev/td-b
rig_refuses 'as the origin of its volume a' pool_message pool add /dev/td-a
rig_refuses 'rests on this pool' pool_message pool add /dev/mapper/a
GUEST_SECTORS=16384 rig_refuses 'cannot shrink while' guest_reload a
rig_refuses 'as the origin of its volume a' dmsetup reload a --table \
	"$(GUEST_ORIGIN=/dev/td-a guest_table b)"
dmsetup reload a --table "$(guest_table a mode writeback)"
rig_refuses 'another table is loaded' pool_message a detach
dmsetup clear a
assert_fails dmsetup remove pool
rig_is volumes=1

# While it is away.
dmsetup remove a
refused 'wrong origin' a /dev/td-b
refused 'looks like the origin of the absent volume a' b /dev/td-a
refused 'looks like the origin of the absent volume a' b /dev/td-a in_place 1
refused 'sector_size was fixed at 512' a /dev/td-a sector_size 4096
GUEST_SECTORS=32 refused 'cannot shrink below dirty data' a /dev/td-a
guest_do a rig_model noise 128 8
guest_do a rig_scribble a 128 8
refused 'was written on its own' a /dev/td-a
guest_start a accept_origin 1
assert_logged 'dropping the clean copies'
guest_do a rig_check 0 2048

# It grows with its origin, and keeps what is cached.
td_set a size=$((32 << 20))
guest_is a grown_bytes=$((16 << 20))
reads=$(td_count a reads)
GUEST_SECTORS=65536 guest_reload a
assert_eq "$(td_count a reads)" "$reads" "reads of the origin"
guest_is a grown_bytes=0 dirty_bytes=32768 used_bytes=$((1 << 20))

guests_stop
td_create origin 16M
rig_stays_down 'has no first volume' 0
