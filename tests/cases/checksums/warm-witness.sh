# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the witness is told before a pool goes on without a member, or nothing is acknowledged
# Needs: module:aclb-testdisk module:dm-aclb

number() {
	od -An -tu8 -j24 -N8 <(rig_read 0 8 /dev/td-witness)
}

# With no member left, nothing else could say that the origin has moved on.
sums_new 0 mode writethrough
rig_check 0 2048
sums_rest
rig_kill ssd0
rig_put 600 8 conv=fsync
rig_crash
rig_mend ssd0
sums_start 0
rig_check 0 2048

sums_rest
rig_kill ssd0 witness
cp model before
assert_fails rig_put 600 8
cp before model
rig_check_origin

sums_new 01 dirty_copies 2
before=$(number)
td_set witness hold=write
rig_kill ssd1
rig_put 0 8 conv=fsync &
td_wait_held witness
assert_fails rig_ended $!
td_release witness
wait $!
assert_ne "$(number)" "$before" "the witness's number"

sums_new 012 dirty_copies 2
rig_kill witness
pool_message pool member 2 fail
assert_fails rig_put 0 8
rig_is state=failed witness=0
assert_logged 'may vouch for a stale member'
rig_reload 012
rig_put 0 8

rig_new 0
td_create witness 4K
rig_scribble witness 0 8
rig_refuses 'holds other data' pool_message pool witness /dev/td-witness
rig_refuses 'in use' pool_message pool witness /dev/td-origin
rig_stop
rig_stays_down 'holds other data' 0 witness /dev/td-witness
