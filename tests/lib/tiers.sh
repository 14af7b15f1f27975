# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Three tiers, in write-back. The rig's "pool" is the upper one, on ssd0 and ssd1, and
# "under" is the lower, on ssd2 and ssd3: by name and by device, the upper comes first.
#
#   tiers_new               new disks and pools; neither pool cleans unless it is full
#   tiers_dirty_both        old data in the lower pool, and newer over part of it in the upper
#   tiers_crash             a power cut
#   tiers_are_up            both run, one on the other, and agree with the model
#   tiers_are_down

tiers_new() {
	local name

	tool_disks 16M 2M 2M 8M 8M
	rig_seed
	aclb create under --origin /dev/td-origin --mode writeback /dev/td-ssd{2,3}
	aclb create pool --origin /dev/mapper/under --mode writeback /dev/td-ssd{0,1}
	for name in pool under; do
		pool_set $name dirty_high 100
		pool_set $name dirty_low 100
	done
}

# Between the sectors that are sampled, so that the bare disk fits both pools.
tiers_dirty_both() {
	rig_put 300 400
	rig_clean
	rig_put 500 400 conv=fsync
	assert_ge "$(pool_status under dirty_bytes)" $((400 * 512)) "the lower pool's dirty bytes"
	rig_is dirty_bytes=$((400 * 512))
}

tiers_crash() {
	td_cut
	pool_remove pool
	pool_remove under
	td_restore
}

tiers_are_up() {
	assert_match "$(dmsetup deps -o devname pool)" '\(under\)' "what the upper pool is on"
	rig_check "$@"
}

tiers_are_down() {
	assert_eq "$(dmsetup ls)" 'No devices found'
}
