# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb destroy leaves whole origins and blank SSDs, or else changes nothing unasked
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq
# Slow: yes

again() {
	td_destroy_all
	fleet_pool a b
	fleet_dirty a b
}

is_gone() {
	assert_eq "$(aclb list)" 'There is no pool, running or stopped.'
	assert_sectors /dev/td-ssd0 0 2048x00
	assert_sectors /dev/td-ssd1 0 2048x00
	assert_eq "$(ls /etc/aclb/pools)" '' "records"
}

again
tool_refuses "no pool called 'other'" aclb destroy other
tool_refuses 'a is a volume; its pool is pool' aclb destroy a
tool_refuses 'b: it is in use' aclb destroy pool 3</dev/mapper/b
assert_eq "$(aclb get a mode)" writeback
aclb stop b
aclb destroy pool --erase
fleet_check_origin a b
assert_sectors /dev/td-ssd1 0 8192x00
is_gone

note "Crashed, and with an origin that fails."
again
fleet_crash
rig_kill b
tool_refuses "--give-up 65536'" aclb destroy pool
tool_refuses "--give-up 65536'" aclb destroy pool --give-up 1
assert_eq "$(fleet_show '[.state, .dirty_bytes]')" '["stopped",131072]'
assert_match "$(aclb destroy "$(fleet_show .uuid)" --give-up 65536)" 'Gave up 64.0 KiB'
fleet_check_origin a
is_gone

note "An SSD that is missing may have dirty data, and never starts the pool afterwards."
again
aclb stop pool
rig_kill ssd1
tool_refuses "may hold more.*--give-up 131072'" aclb destroy pool
aclb destroy pool --give-up 131072
rig_mend ssd1
tool_refuses 'are stale' aclb assemble --degraded
aclb destroy pool
assert_sectors /dev/td-ssd1 0 2048x00

note "A pool with one origin."
td_destroy_all
tool_pool 0 1
rig_marks 100 100
rig_put 0 128 conv=fsync
aclb stop pool
rig_kill origin
tool_refuses "--give-up 65536'" aclb detach pool
rig_mend origin
aclb detach pool
rig_check_origin
is_gone
