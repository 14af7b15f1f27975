# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: --force forgets the pool that it ends, and no other; a disk given as an SSD is pointed out
# Needs: module:aclb-testdisk module:dm-aclb module:scsi_debug program:aclb

role() {
	aclb udev /dev/td-origin | sed -n 's/^ACLB_ROLE=//p'
}

old_pool() {
	aclb create old --force --origin /dev/td-origin --mode writeback "$@"
	sectors_write /dev/mapper/old 0 8 aa
	aclb stop old
	assert_eq "$(role)" origin
}

tool_disks 16M 4M 4M 4M
td_create other 8M
create=(aclb create new --force --origin /dev/td-other)

old_pool /dev/td-ssd{0,1}
"${create[@]}" --dry-run /dev/td-ssd{0,1}
assert_eq "$(role)" origin "the role, after a dry run"
assert_match "$("${create[@]}" /dev/td-ssd{0,1} 2>&1)" "pool 'old' is gone.*td-origin.*lack"
assert_eq "$(role)" '' "the former origin's role"

old_pool /dev/td-ssd2
aclb add new --force /dev/td-ssd2
assert_eq "$(role)" '' "the role, after add"
aclb detach new
dmsetup remove new

# The other SSD has the dirty data too, whether or not it is here.
old_pool /dev/td-ssd{0,1}
rig_kill ssd1
assert_match "$("${create[@]}" /dev/td-ssd0 2>&1)" "pool 'old' may have other SSDs.*\.conf"
assert_eq "$(role)" origin "the role, with an SSD left"
rig_mend ssd1
aclb assemble --pool old --degraded
assert_sectors /dev/mapper/old 0 8xaa

# A copy of a member is not the pool.
dd if=/dev/td-ssd1 of=/dev/td-ssd2 bs=1M iflag=direct oflag=direct status=none
aclb add new --force /dev/td-ssd2
assert_eq "$(role)" origin "the role, while the pool runs"
aclb stop old
aclb remove new /dev/td-ssd2
dd if=/dev/td-ssd1 of=/dev/td-ssd2 bs=1M iflag=direct oflag=direct status=none
aclb add new --force /dev/td-ssd2
assert_eq "$(role)" origin "the role, once it has stopped"

disk=$(scsi_create)
td_create small 8M
swapped=(aclb create swapped --dry-run --origin /dev/td-small "/dev/$disk")
echo 0 >"/sys/block/$disk/queue/rotational"
"${swapped[@]}" 2>said
assert_fails grep rotational said
echo 1 >"/sys/block/$disk/queue/rotational"
assert_match "$("${swapped[@]}" 2>&1)" "$disk is rotational, and larger than the origin"
assert_match "$(aclb add new "/dev/$disk" 2>&1)" "$disk is rotational"
