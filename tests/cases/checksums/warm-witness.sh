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

# Each half of a pair runs alone in turn.
sums_new 01 mode writethrough
rig_stop
sums_start 0-
rig_check 0 2048
sums_rest
rig_crash
sums_start -1
rig_put 600 8 conv=fsync
rig_crash
sums_start 0-
rig_check 0 2048

# A member that hangs with dirty data of its own holds up no write to the origin.
sums_new 01 member_timeout_ms 500
rig_put 0 256 conv=fsync
sums_rest
td_set ssd1 hold=all
rig_promptly rig_zero 8000 8
rig_promptly rig_zero 12000 8
td_release ssd1

rig_new 0
td_create witness 4K
rig_scribble witness 0 8
rig_refuses 'holds other data' pool_message pool witness /dev/td-witness
rig_refuses 'rests on this pool' pool_message pool witness "$RIG_POOL"
rig_refuses 'is the witness' pool_message pool witness /dev/td-ssd0
rig_refuses 'in use' pool_message pool witness /dev/td-origin
rig_stop
rig_stays_down 'holds other data' 0 witness /dev/td-witness
