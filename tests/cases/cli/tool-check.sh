# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb check reports a pool and its damage, and refuses what the module refuses
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:python3

restore() {
	dd if=ssd0.img of=/dev/td-ssd0 bs=2M oflag=direct conv=fsync status=none
}

# all_refuse FIELD VALUE REGEX [MODULE_REGEX]
all_refuse() {
	offline_forge ssd0 "$1" "$2"
	offline_check 3 "Verdict: refused: .*$3" /dev/td-ssd0
	offline_refuses "$3" 0
	rig_stays_down "${4:-$3}" 0
	restore
}

rig_new 0
rig_put 0 300 conv=fsync
offline_check 0 'warning: .* is in use.*in use or crashed' /dev/td-ssd0
rig_stop
rig_read 0 8192 /dev/td-ssd0 >ssd0.img

before=$(td_changes ssd0)
offline_check 0 'Pool pool.*stopped cleanly.*dirty +150 KiB.*mode = writeback' /dev/td-ssd0
assert_eq "$(td_changes ssd0)" "$before" "writes"
offline_check 0 'member 0, active.*3 of 47 slots are dirty.*would start, and lose nothing' ssd0.img
cat report
offline_check 3 'is not a member' /dev/td-origin

rig_scribble ssd0 1 1
offline_check 3 'superblock 1  damaged.*superblock 2  valid, used.*damage, but it would' /dev/td-ssd0
rig_scribble ssd0 "$RIG_TABLE_SECTOR" 1
offline_check 3 '1 damaged sector.*refused: a slot table is damaged' /dev/td-ssd0
restore

offline_forge ssd0 name 0x4a325b1b
offline_check 0 'Pool \\x1b\[2J' /dev/td-ssd0
restore

all_refuse block_sectors 100 'impossible values'
all_refuse members 65 'impossible values'
all_refuse version 3 'needs a newer'
all_refuse incompatible 0x40 'incompatible feature 6,'
all_refuse slots $((1 << 31)) 'smaller than when it was formatted'
all_refuse record.0 $((1 << 60)) 'a slot table is damaged'
all_refuse record.0 1000 'reaches sector 128128'

# The module sees two claims on one block only when it builds its index.
offline_forge ssd0 record.1 0
offline_check 3 'two claims on one block.*refused: a slot table is damaged' /dev/td-ssd0
offline_refuses 'a slot table is damaged' 0
rig_refuses 'a slot table is damaged' rig_start 0
