# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb writes to no disk that is another's, and brings back no data that was recovered
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io

# A pool on a blank disk has no sample to tell its origin by.
crash_on_blank() {
	aclb create pool --origin "$1" --mode writeback /dev/td-ssd0
	sectors_write /dev/mapper/pool 0 128 aa
	rig_flush
	rig_crash
}

tool_disks 16M 4M 4M
td_create spare 16M
crash_on_blank /dev/td-origin
tool_refuses 'origin carries the origin of the aclb pool' \
	aclb create other --origin /dev/td-spare /dev/td-origin

rig_kill ssd0
tool_refuses 'may hold dirty data for it' aclb create other --origin /dev/td-{origin,ssd1}
assert_match "$(aclb create other --force --dry-run --origin /dev/td-{origin,ssd1} 2>&1)" \
	'gives that data up'
rig_mend ssd0

dmsetup create volume --table '0 8 linear /dev/td-origin 0'
tool_refuses 'td-origin is in use' aclb assemble --pool pool --origin /dev/td-origin
dmsetup remove volume

dd if=/dev/td-ssd0 of=/dev/td-ssd1 bs=1M oflag=direct conv=fsync status=none
tool_refuses 'td-ssd[01] .*(clone|copy|same)' aclb assemble
td_erase ssd1

mv /etc/aclb/pools records
rig_kill origin
tool_refuses 'may be a disk that is missing' aclb assemble
rig_mend origin
mv records /etc/aclb/pools

dd if=/dev/td-ssd0 of=ssd0.img bs=1M iflag=direct status=none
aclb recover --origin /dev/td-origin ssd0.img
sectors_write /dev/td-origin 8 8 bb
tool_refuses 'stale.*copies of them' aclb assemble
tool_refuses 'stale.*copies of them' aclb recover --origin /dev/td-{origin,ssd0}
assert_sectors /dev/td-origin 0 "8xaa 8xbb"

# An origin with a lasting identity, whose number goes to another disk.
td_erase origin
td_erase ssd0
rm /etc/aclb/pools/*
dmsetup create disk --uuid first --table '0 32768 linear /dev/td-origin 0'
crash_on_blank /dev/mapper/disk
dmsetup remove disk
dmsetup create disk --uuid second --table '0 32768 linear /dev/td-spare 0'
tool_refuses 'wrong origin: this host knows' aclb recover --origin /dev/mapper/disk /dev/td-ssd0
assert_eq "$(td_changes spare)" 0 "writes to the other disk"
