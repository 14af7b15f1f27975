# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb warns of snapshots and of encryption below a pool, and its advice works
# Needs: module:aclb-testdisk module:dm-aclb module:dm-crypt module:dm-snapshot
# Needs: program:aclb program:jq program:lvm program:mkfs.ext4 program:debugfs program:fsfreeze
# Slow: yes

warnings() {
	aclb status --json "$1" | jq -r '.pools[0].problems[].what'
}

# encrypt NAME DEVICE
encrypt() {
	dmsetup create "$1" --table \
		"0 $(blockdev --getsz "$2") crypt aes-xts-plain64 $(printf %064d 12) 0 $2 0"
}

tool_disks 32M 4M 4M 4M
lvm_use /dev/td-origin
lvm vgcreate -s 1m group /dev/td-origin
lvm lvcreate -Zn -L 8m -n data group
snapshot='snapshot of that lacks the dirty data'

assert_match "$(aclb create pool --origin /dev/mapper/group-data --mode writeback /dev/td-ssd0 |
	tr -s '\n ' ' ')" "$snapshot.*aclb clean pool"
mkfs.ext4 -q -E nodiscard /dev/mapper/pool
mkdir mnt
mount /dev/mapper/pool mnt
echo kept >mnt/file
sync mnt/file
aclb status >seen
views_is_plain seen
views_shows seen '! The origin is on a logical volume' 'disks, aclb, LUKS, LVM'
fsfreeze --freeze mnt
defer fsfreeze --unfreeze mnt
aclb clean pool
lvm lvcreate -s -L 2m -n backup group/data
fsfreeze --unfreeze mnt
assert_eq "$(debugfs -R 'cat file' /dev/mapper/group-backup)" kept "the file in the snapshot"
aclb set pool mode writethrough
aclb clean pool
assert_eq "$(warnings pool)" '' "warnings, with nothing dirty"
assert_match "$(aclb set pool mode writeback 2>&1 | tr -s '\n ' ' ')" "$snapshot"

# Neither hazard comes from the SSDs, of this pool or of one below it.
td_create disk 8M
lvm lvcreate -Zn -L 4m -n cache group
encrypt cache /dev/mapper/group-cache
aclb create lower --force --origin /dev/td-disk --mode writeback /dev/mapper/cache
aclb create upper --origin /dev/mapper/lower --mode writeback /dev/td-ssd1
assert_eq "$(warnings lower; warnings upper)" '' "warnings"

td_create secret 8M
td_create plain 4M
encrypt opened /dev/td-secret
dmsetup create part --table '0 8192 linear /dev/mapper/opened 0'
encrypt ssd /dev/td-ssd2
assert_match "$(aclb create safe --dry-run --origin /dev/mapper/part /dev/td-plain 2>&1)" \
	'origin is encrypted, but SSD 0 is not'
aclb create safe --force --origin /dev/mapper/{part,ssd}
assert_eq "$(warnings safe)" '' "warnings, with an encrypted SSD"
assert_match "$(aclb add safe /dev/td-plain 2>&1)" 'SSD 1 is not'
assert_match "$(warnings safe)" 'SSD 1 is not.*plaintext'
assert_match "$(aclb detach safe 2>&1)" 'td-plain may still hold plaintext.*blkdiscard'
