# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with two copies, neither an SSD's death under load nor its stale return is seen in the data
# Needs: program:fio module:aclb-testdisk module:dm-aclb

states=(FAA AFA AAF)
for victim in 0 1 2; do
	RIG_SSD_SIZE=6M rig_new 012 dirty_copies 2
	rig_put 3 2000 conv=fsync

	# It dies with writes of the load in hand.
	logged=$(rig_logged 'aclb: ')
	rig_load_start
	td_set ssd$victim hold=write
	td_wait_held ssd$victim
	rig_kill ssd$victim
	rig_load_stop
	rig_awaits state=degraded "members=${states[victim]}" lost_bytes=0
	assert_eq "$(rig_logged 'aclb: ')" $((logged + 1)) "lines logged"
	rig_check 0 2048

	# Its records still claim the older data, and no others will.
	rig_put 3 2000
	rig_clean
	rig_flush
	rig_crash
	rig_mend ssd$victim
	before=$(td_changes ssd$victim)
	rig_start 012
	assert_logged "member $victim .* is stale"
	rig_is "members=${states[victim]}" dirty_bytes=0
	rig_check 0 2048
	rig_load_check
	assert_eq "$(td_changes ssd$victim)" "$before" "writes to the stale member"
done
