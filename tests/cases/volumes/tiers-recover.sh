# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: two dirty tiers are recovered with no module, the lower first and in no other order
# Needs: module:aclb-testdisk module:dm-aclb program:aclb
# Slow: yes

# Reading further would fill the pools, and a full one may pass a write to its origin.
WRITTEN=1024

recover_both() {
	offline_refuses 'stacked on the pool under' 01 --accept-origin --accept-loss
	offline_check 3 'refused: it is stacked on the pool under' --origin /dev/td-{origin,ssd0,ssd1}
	assert_match "$(offline_recover 23)" 'once the pool above is recovered too'
	assert_match "$(offline_recover 01)" 'Wrote 200 KiB.*on its own'
	rig_check_origin
}

tiers_new
tiers_dirty_both
tiers_crash
rmmod dm-aclb
offline_check 0 'stacked on +the pool [0-9a-f-]{36}' /dev/td-ssd{0,1}
rig_kill ssd2 ssd3
offline_refuses 'SSDs are in use or missing' 01
rig_mend ssd2 ssd3
recover_both
modprobe dm-aclb
aclb assemble
tiers_are_up 0 $WRITTEN

# As on a rescue system.
tiers_dirty_both
tiers_crash
mv /etc/aclb/pools records
recover_both
mv records /etc/aclb/pools
aclb assemble
tiers_are_up 0 $WRITTEN

# A lower pool that is clean still has copies, which would go stale.
tiers_dirty_both
aclb clean under
aclb stop --all
offline_refuses 'stacked on the pool under' 01
tool_refuses 'a pool above that may hold dirty data' \
	aclb create other --origin /dev/td-origin /dev/td-ssd2

# The upper pool is recovered into a lower one that runs.
aclb assemble --pool under
RIG_ORIGIN=/dev/mapper/under offline_recover 01
rig_compare /dev/mapper/under 0 $WRITTEN
aclb assemble

# The middle tier is taken out.
tiers_dirty_both
aclb stop --all
offline_recover 23
aclb assemble --pool pool --origin /dev/td-origin
rig_check
records=(/etc/aclb/pools/*.conf)
assert_eq ${#records[@]} 1 "records"
