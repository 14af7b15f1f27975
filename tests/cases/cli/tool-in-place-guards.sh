# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb attach --in-place refuses what it cannot move safely, and leaves every table as it was
# Needs: module:aclb-testdisk module:dm-aclb module:dm-delay program:aclb
# Timeout: 240
# Slow: yes

# refuses REGEX NAME [OPTION...]
refuses() {
	local before

	before=$(dmsetup table; dmsetup info -c -o name,attr; ls /etc/aclb/pools)
	tool_refuses "$1" aclb attach "${POOL:-pool}" "/dev/$2" --in-place "${@:3}"
	assert_eq "$(dmsetup table; dmsetup info -c -o name,attr; ls /etc/aclb/pools)" "$before"
}

linear() {
	dmsetup create "$1" --table "0 8192 linear $2 ${3:-0}" "${@:4}"
}

tool_disks 32M 4M 4M
td_create spare 8M
linear member /dev/td-ssd0
aclb create pool /dev/mapper/member
linear data /dev/td-origin

refuses 'not a dm device' td-spare
refuses 'cannot open' nothing
refuses 'cannot write back' mapper/data --mode writeback
refuses 'mode' mapper/data --mode fast
refuses 'keeps its name' mapper/data --name other
refuses 'member' mapper/member
refuses 'a pool or a volume already' mapper/pool
linear sealed /dev/td-origin 8192 --readonly
refuses 'read-only' mapper/sealed
dmsetup create slow --table '0 8192 delay /dev/td-origin 16384 0'
refuses 'its target is delay' mapper/slow
aclb attach pool /dev/td-spare --name volume
linear above /dev/mapper/volume
refuses 'rests on' mapper/above
dmsetup remove above
aclb create large --sector-size 4096 /dev/td-ssd1
POOL=large refuses '512-byte sectors' mapper/data
td_create dead 4M
aclb create dead /dev/td-dead
pool_message dead member 0 fail
POOL=dead refuses 'no working SSD' mapper/data
rm /etc/aclb/pools/"$(pool_status dead uuid)".*
dmsetup remove dead
td_destroy dead

dmsetup reload data --table '0 8 error'
refuses 'another table loaded' mapper/data
dmsetup clear data
dmsetup suspend data
refuses 'suspended' mapper/data
dmsetup resume data

note "A change that its owner has begun is not overwritten."
aclb attach pool /dev/mapper/data --in-place --mode passthrough
aclb set data mode writearound
tool_refuses 'attached in place' aclb stop data
refuses 'a pool or a volume already' mapper/data
dmsetup reload data --table '0 8192 linear /dev/td-origin 0'
tool_refuses 'another table loaded' aclb detach data
dmsetup resume data

note "Such a device has no lock, so it is attached again only when asked, and in its mode."
aclb assemble --unattended --in-place
in_place_is_not data
aclb assemble --in-place
assert_match "$(dmsetup status data)" ' mode=writearound '

note "One that has gone leaves nothing behind, and can be detached by its name."
dmsetup remove data
aclb assemble --in-place
in_place_is_not data
aclb detach data
linear data /dev/td-origin
aclb assemble
in_place_is_not data

note "A name that no volume can have, and the end of the pool."
dmsetup rename data 'a b'
aclb attach pool '/dev/mapper/a\x20b' --in-place
dmsetup remove sealed slow
aclb destroy large
aclb destroy pool
assert_match "$(dmsetup table)" '^a b: 0 8192 linear [0-9:]+ 0
member: [^:]+:[^:]+$'
assert_eq "$(ls /etc/aclb/pools)" '' "what the host remembers"
