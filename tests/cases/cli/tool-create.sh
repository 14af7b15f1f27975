# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb create says what it will do, and refuses devices that have a use
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:mkfs.ext4

tool_disks 16M 4M 4M 4M
mkfs.ext4 -q -L data /dev/td-origin
mkfs.ext4 -q -L old /dev/td-ssd2
create=(aclb create pool --origin /dev/td-origin)

before=$(td_changes /dev/td-*)
tool_refuses "ssd2 carries the signature of ext4, labelled 'old'" "${create[@]}" /dev/td-ssd{0,2}
tool_refuses 'given twice' "${create[@]}" /dev/td-ssd{0,0}
tool_refuses 'is the origin' "${create[@]}" --force /dev/td-{ssd0,origin}
tool_refuses 'No such file' "${create[@]}" /dev/td-none
tool_refuses 'not a block device' "${create[@]}" /dev/null
tool_refuses 'must be writethrough' "${create[@]}" --mode fast /dev/td-ssd0
tool_refuses 'power of two' "${create[@]}" --block-kib 96 /dev/td-ssd0
tool_refuses 'at least two' "${create[@]}" --dirty-copies 2 /dev/td-ssd0
dmsetup create user --table '0 8 linear /dev/td-ssd1 0'
tool_refuses 'held by /dev/mapper/user' "${create[@]}" --force /dev/td-ssd1
dmsetup remove user

table=$("${create[@]}" --dry-run --force --mode writeback /dev/td-ssd{0,2} 2>said)
assert_match "$table" '^0 32768 aclb [0-9:]+ 2 [0-9:]+ [0-9:]+ 8 mode writeback dirty_copies 2 '
assert_match "$(<said)" 'RAM: +2\.7 KiB'
assert_match "$(<said)" 'up to 47(\.0)? KiB more .* page_ram_mib auto'
assert_match "$(<said)" 'Chose dirty_copies 2.*no data is lost'
assert_match "$("${create[@]}" --dry-run --mode writeback /dev/td-ssd0 2>&1)" 'is LOST'
assert_eq "$(td_changes /dev/td-*)" "$before" "writes, by refusals and dry runs"

mkdir mnt
mount /dev/td-origin mnt
echo kept >mnt/file
tool_refuses "is mounted on $PWD/mnt" "${create[@]}" --force /dev/td-ssd0
umount mnt

td_create big 4M logical=4096 physical=4096
tool_refuses '--sector-size 4096 allows it' "${create[@]}" /dev/td-big
td_create huge 3T
assert_match "$("${create[@]}" --dry-run /dev/td-huge 2>&1)" 'of RAM, and .* is available|block_kib 128'

"${create[@]}" --force --mode writeback /dev/td-ssd{0,2}
rig_is state=ok mode=writeback members=AA
mount /dev/mapper/pool mnt
assert_eq "$(<mnt/file)" kept
echo more >mnt/file
tool_refuses 'unmount it first' aclb stop pool
umount mnt
tool_refuses 'called /dev/mapper/pool already' "${create[@]}" /dev/td-ssd1

assert_match "$(aclb stop pool)" 'origin lacks'
tool_refuses "member of the aclb pool 'pool', which may hold dirty data" \
	aclb create other --origin /dev/td-ssd1 /dev/td-ssd0
tool_refuses 'may hold dirty data for it' "${create[@]}" /dev/td-ssd1
