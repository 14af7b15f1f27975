# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb finds the drive under loop devices whose files are on btrfs
# Needs: module:aclb-testdisk module:dm-aclb module:loop module:btrfs program:aclb
# Needs: program:mkfs.btrfs program:btrfs
# Slow: yes

tool_disks 16M 128M

# Each subvolume has a device number of its own, which is no disk's.
mkfs.btrfs -q --mixed /dev/td-ssd0
mkdir mnt
mount /dev/td-ssd0 mnt
btrfs subvolume create mnt/sub
truncate -s 4M mnt/{,sub/}file
loops=("$(losetup --show -f mnt/file)" "$(losetup --show -f mnt/sub/file)")
defer losetup -d "${loops[@]}"
assert_match "$(aclb create pool --dry-run --origin /dev/td-origin --mode writeback \
	"${loops[@]}" 2>&1)" 'all on one drive'
