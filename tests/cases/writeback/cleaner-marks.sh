# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the cleaner rests up to the low mark, and above it cleans down to that mark
# Needs: module:aclb-testdisk module:dm-aclb

held_percent() {
	echo $(($(pool_get pool members/0/held_bytes) * 100 / $(pool_get pool members/0/size_bytes)))
}

down_to() {
	(($(held_percent) <= $1))
}

# After a second without requests, the pool counts as idle.
become_idle() {
	sleep 1.5
}

RIG_SSD_SIZE=8M rig_new 0 block_kib 32 dirty_low 50 dirty_high 75
before=$(td_changes origin)
rig_put 0 $((100 * 64))
become_idle
assert_eq "$(td_changes origin)" "$before" "writes to the origin, below the low mark"

rig_put $((100 * 64)) $((50 * 64))
eventually 60 down_to 50
become_idle
# It may overshoot by a batch.
assert_between "$(held_percent)" 20 50 "the percentage left dirty"
rig_check
