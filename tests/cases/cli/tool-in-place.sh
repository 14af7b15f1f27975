# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a mounted dm device is cached in place, and nothing cached outlasts a bypass
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:mkfs.ext4

unwritten_blocks() {
	cat /sys/fs/ext4/dm-"$(dmsetup info -c --noheadings -o minor data)"/delayed_allocation_blocks
}

defer sysctl -q "vm.dirty_writeback_centisecs=$(sysctl -n vm.dirty_writeback_centisecs)"
sysctl -q vm.dirty_writeback_centisecs=0

tool_disks 16M 8M
aclb create pool /dev/td-ssd0
dmsetup create data <<-END
	0 2560 linear /dev/td-origin 24576
	2560 16384 striped 2 128 /dev/td-origin 8192 /dev/td-origin 0
END
dmsetup table data >own-table
mkfs.ext4 -q -E nodiscard,lazy_itable_init=0 /dev/mapper/data
mkdir mnt
mount /dev/mapper/data mnt
in_place_put
head -c 64K /dev/zero >mnt/unsynced

assert_match "$(aclb attach pool /dev/mapper/data --in-place)" 'in writethrough.*bypasses the cache'
in_place_is data
in_place_check
in_place_put
reads=$(td_count origin reads)
in_place_check
assert_eq "$(td_count origin reads)" "$reads" "reads of the origin, once the file is cached"

note "The owner loads its table, and the file is overwritten past the cache."
dmsetup reload data own-table
dmsetup resume --nolockfs data
in_place_check
dd if=/dev/zero of=expected bs=64k count=4 conv=notrunc status=none
dd if=expected of=mnt/file bs=16k oflag=direct conv=notrunc status=none
assert_match "$(aclb status pool || true)" 'data is bypassed'
assert_match "$(aclb assemble)" 'caches /dev/mapper/data in place again'
in_place_is data
in_place_check

head -c 64K /dev/zero >mnt/unsynced2
aclb detach data
assert_gt "$(unwritten_blocks)" 0 "blocks that a freeze would have written"
assert_eq "$(dmsetup table data)" "$(<own-table)" "the table"
aclb assemble
in_place_is_not data
in_place_check
