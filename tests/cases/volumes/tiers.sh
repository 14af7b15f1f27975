# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool on a pool keeps its data, uses the middle tier, and starts and stops in order
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tiers_new

# Three times what the top holds. It is read back from the middle, not from the disk.
rig_put 0 6144
rig_clean
hits=$(pool_status under read_hits) reads=$(origin_reads under)
rig_check 0 6144
assert_ge $(($(pool_status under read_hits) - hits)) 16 "blocks that the middle tier served"
assert_eq "$(origin_reads under)" "$reads" "reads of the disk"

# Anew, since a full pool may pass a write straight to its origin.
aclb stop --all
td_destroy_all
tiers_new
tiers_dirty_both
tool_refuses 'origin of the pool pool; stop that first' aclb stop under
assert_match "$(aclb stop --all)" 'Stopped pool.*Stopped under'
assert_match "$(aclb assemble)" 'Started /dev/mapper/under.*Started /dev/mapper/pool'
tiers_are_up 0 6144

# A flush and FUA reach the middle tier. What was written last is dirty at the top.
pool_set pool mode writearound
rig_clean
rig_put 7000 100 conv=fsync
rig_put 7400 100 oflag=dsync
pool_set pool mode writeback
rig_put 7050 100 oflag=dsync
tiers_crash
aclb assemble
tiers_are_up 0 8192
