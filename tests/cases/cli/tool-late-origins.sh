# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an origin that is hung, late or failing holds up only its own volume, even the first
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq
# Slow: yes
# Timeout: 240

states() {
	fleet_show '[.volumes[].state] | join(" ")'
}

fleet_disks pool a b
aclb create pool --origin /dev/td-pool --mode writeback /dev/td-ssd{0,1}
rig_marks 100 100
aclb attach pool /dev/td-a --name a
aclb attach pool /dev/td-b --name b
fleet_dirty pool a b
assert_match "$(aclb stop pool)" '192 KiB that the origins lack'

for hung in a pool; do
	note "The origin of $hung hangs."
	td_set $hung hold=all
	said=$(aclb assemble 2>&1)
	assert_match "$said" "$hung stays absent.*td-$hung, does not answer"
	fleet_check b
	fleet_dirty b
	aclb assemble --wait 100 &
	sleep 6
	td_release $hung
	wait $!
	fleet_check pool a b
	aclb stop pool
done

note "The first origin fails, and the pool's device is not to be mounted meanwhile."
rig_kill pool
assert_match "$(aclb assemble 2>&1)" 'pool stays absent.*cannot be read'
assert_eq "$(states)" 'absent running running'
assert_eq "$(fleet_role /dev/mapper/pool),$(fleet_role /dev/td-pool)" pool,origin
rig_mend pool
aclb attach pool /dev/td-pool
assert_eq "$(fleet_role /dev/mapper/pool)" ''
fleet_check pool a b

note "At shutdown, the other volumes stop cleanly."
dmsetup create top --table '0 8 linear /dev/mapper/b 0'
td_set a hold=all
tool_refuses 'cannot stop a: its origin does not answer' aclb stop --all --holders
assert_fails dmsetup info b
td_release a
eventually 30 aclb stop --all
aclb assemble
fleet_check pool a b

note "The first volume leaves, and the others stay."
tool_refuses 'pool is in use' aclb detach pool 3</dev/mapper/pool
aclb detach pool
fleet_check_origin pool
assert_eq "$(fleet_role /dev/td-pool)" ''
aclb stop --all
aclb assemble
assert_eq "$(states)" 'running running'
fleet_check a b
