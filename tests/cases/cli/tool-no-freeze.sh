# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb add and remove do not freeze the filesystem, and detach does
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:mkfs.ext4

# A freeze writes out what the filesystem has in memory, and so allocates its blocks.
unwritten_blocks() {
	cat /sys/fs/ext4/dm-"$(dmsetup info -c --noheadings -o minor pool)"/delayed_allocation_blocks
}

defer sysctl -q "vm.dirty_writeback_centisecs=$(sysctl -n vm.dirty_writeback_centisecs)"
sysctl -q vm.dirty_writeback_centisecs=0

tool_disks 16M 4M 4M
aclb create pool --origin /dev/td-origin --mode writeback /dev/td-ssd0
mkfs.ext4 -q -E nodiscard /dev/mapper/pool
mkdir mnt
mount /dev/mapper/pool mnt
head -c 256K /dev/urandom | tee expected >mnt/file
assert_gt "$(unwritten_blocks)" 0 "unwritten blocks at first"

aclb add pool /dev/td-ssd1
assert_gt "$(unwritten_blocks)" 0 "unwritten blocks after add"
aclb remove pool /dev/td-ssd0
assert_gt "$(unwritten_blocks)" 0 "unwritten blocks after remove"
aclb detach pool
assert_eq "$(unwritten_blocks)" 0 "unwritten blocks after detach"

umount mnt
dmsetup remove --retry pool
mount /dev/td-origin mnt
cmp expected mnt/file
