# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb scrub repairs what it can and lists the rest, and status and metrics tell of it
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

# exits STATUS ARGUMENT...
exits() {
	local status=0

	aclb "${@:2}" >said 2>&1 || status=$?
	assert_eq "$status" "$1" "the exit status of aclb ${*:2}, which said $(<said)"
}

exits 2 scrub
exits 2 scrub pool --all
exits 0 scrub --all
rig_new 01 dirty_copies 2
rig_put 1024 128 conv=fsync
rig_awaits unsettled_bytes=0
exits 0 scrub pool
views_shows said 'Scrubbed pool: no damage'

rig_scribble ssd1 $((RIG_DATA_SECTOR + 8)) 3
exits 0 scrub --all
views_shows said 'SSD 1, /dev/td-ssd1, had 3 damaged sectors' 'all is repaired'
exits 0 status
views_shows said 'SSD 1 has returned wrong data'
assert_eq "$(aclb status --json | jq -c '.pools[0].members | map([.checksums, .checksum_errors])')" \
	'[[1,0],[1,3]]'
exits 0 scrub pool
views_shows said 'no damage'

note "Interrupted, it goes on until it is stopped."
td_set ssd0 hold=read
td_set ssd1 hold=read
aclb scrub pool 2>progress &
eventually 10 grep -q Scrubbing progress
kill $!
wait $! || true
exits 0 status
views_shows said 'Scrub +.* still to go through'
aclb scrub pool --stop >said &
eventually 10 rig_ended $!
td_release ssd0
td_release ssd1
wait $!
views_shows said 'Stopped the scrub of pool'
rig_awaits scrub_bytes=0

note "Both copies are damaged."
rig_scribble ssd0 $((RIG_DATA_SECTOR + 16)) 8
rig_scribble ssd1 $((RIG_DATA_SECTOR + 16)) 8
exits 3 scrub pool
views_shows said '4\.0 KiB of dirty data has no intact copy' '^  sectors 1040-1047 of pool$'
exits 3 status
views_is_plain said
views_shows said 'Corrupt 4\.0 KiB' '4\.0 KiB of dirty data is corrupt'
exits 0 metrics
views_shows said '^aclb_pool_corrupt_bytes\{pool="pool"\} 4096$' \
	'^aclb_member_checksum_errors_total\{.*member="0".* [1-9][0-9]*$'
exits 1 clean pool
views_shows said 'no intact copy'
rig_put 1040 8 conv=fsync
exits 0 scrub pool
rig_check 1024 128
