# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the other volumes go on while a pool's own device is suspended, reloaded or taken away
# Needs: module:aclb-testdisk module:dm-aclb

a_works() {
	guest_do a rig_put $((RANDOM % 256)) 100
	guest_do a rig_flush
	guest_is a write_back=1
	guest_do a rig_check 0 512
}

rig_new 01
rig_put 0 300
guest_new a
dmsetup suspend pool
rig_promptly a_works
dmsetup resume pool

rig_reload 01 tick 20
assert_eq "$(pool_get pool tick)" 20
rig_refuses 'must name the members that it has' rig_reload 10
a_works
rig_check 0 512

# The pool starts without its first origin, and takes that later.
guests_crash
guests_start 01
guest_start a
rig_is volumes=2 absent=1
assert_eq "$(guest_entry - dirty_bytes)" $((300 * 512))
a_works
rig_reload 01
rig_check 0 512

# With no table at all, it stops cleanly after its last volume.
dmsetup wipe_table pool
a_works
guests_stop
rig_start 01
guest_start a
guest_do a rig_check 0 512
guest_is a read_misses=0
rig_check 0 512
