# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: members join, grow and leave a running pool, which keeps its data and its counters
# Needs: module:aclb-testdisk module:dm-aclb program:fio

drain() {
	pool_message pool member "$1" drain
	eventually 60 prints drained pool_get pool "members/$1/state"
}

number() {
	cat "/sys/block/td-$1/dev"
}

rig_new 01 dirty_copies 2 member.1.endurance_gb 7
rig_put 0 2000
rig_load_start
written=$(pool_status pool write_misses)

# The index more than doubles.
td_create ssd2 16M keep=0 completion=mixed
pool_message pool add /dev/td-ssd2
rig_is members=AAA drives=3
assert_eq "$(pool_get pool members/2/device)" "$(number ssd2)"
[[ -e $(pool_sysfs pool)/../slaves/td-ssd2 ]] || fail "sysfs does not show the new member"
rig_refuses 'must be drained' pool_message pool member 0 remove
rig_refuses 'as a member' pool_message pool add /dev/td-ssd1

drain 0
pool_message pool member 0 remove
rig_is members=AA state=ok
assert_match "$(dmsetup table pool)" " 2 $(number ssd1) $(number ssd2) .*member.0.endurance_gb 7"
[[ ! -e $(pool_sysfs pool)/members/2 ]] || fail "the last member's folder is left"
rig_refuses 'must be blanked' pool_message pool add /dev/td-ssd0
td_destroy ssd0

# One that fails is replaced, and the newcomer is not taken for it.
td_create ssd3 8M keep=0 completion=mixed
pool_message pool member 0 fail
pool_message pool member 0 remove
pool_message pool add /dev/td-ssd3
rig_awaits members=AA state=ok lone_bytes=0

rig_refuses 'must be drained' pool_message pool member 1 grow
pool_set pool dirty_copies 1
drain 1
rig_refuses 'no room for more' pool_message pool member 1 grow
size=$(pool_get pool members/1/size_bytes)
td_set ssd3 size=$((64 << 20))
pool_message pool member 1 grow
pool_message pool member 1 activate
assert_gt "$(pool_get pool members/1/size_bytes)" $((size + (55 << 20)))
drain 0
pool_message pool member 0 remove
rig_refuses 'no other member works' pool_message pool member 0 remove
assert_gt "$(pool_status pool write_misses)" "$written"

rig_load_stop
rig_put 1000 2000
rig_flush
rig_crash
rig_start 3
rig_check
rig_load_check
