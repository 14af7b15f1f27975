# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a disk moves in from a bare dm-writecache and out again; no command takes its dirty data
# Needs: module:aclb-testdisk module:dm-aclb module:dm-writecache module:ext4
# Needs: program:aclb program:mkfs.ext4
# Timeout: 300
# Slow: yes

start_old() {
	dmsetup create cached --table "0 65536 writecache s /dev/sda /dev/nvme0n1 4096 0"
}

recipe_disks sda=32M nvme0n1=16M
td_create spare 4M
td_create member 4M
aclb create other /dev/td-member
start_old
recipe_mkfs /dev/mapper/cached
recipe_write
recipe_refused "in use.*part of /dev/mapper/cached.*'dmsetup message cached 0 flush'" \
	/dev/sda /dev/nvme0n1
tool_refuses 'cached by dm-writecache already' aclb attach other /dev/mapper/cached --in-place

umount /srv
dmsetup remove cached
assert_fails recipe_holds /dev/sda
changes=$(td_changes sda nvme0n1)
dirty='nvme0n1 is the SSD of a dm-writecache, and holds dirty data.*flush.*even --force'
recipe_refused "$dirty" /dev/nvme0n1
tool_refuses "$dirty" aclb create new --force --origin /dev/sda /dev/nvme0n1
tool_refuses "$dirty" aclb attach other --force /dev/nvme0n1
tool_refuses "$dirty" aclb add other --force /dev/nvme0n1
tool_refuses "$dirty" aclb replace other --force /dev/td-member /dev/nvme0n1
# Nothing on the disk shows that it has a cache.
elsewhere='nvme0n1, the SSD of a stopped dm-writecache, .* newest of /dev/sda'
tool_refuses "$elsewhere" aclb attach other /dev/sda
recipe_needs_force "$elsewhere" --origin /dev/sda /dev/td-spare
assert_eq "$(td_changes sda nvme0n1)" "$changes" "writes by the refused commands"

start_old
mount /dev/mapper/cached /srv
assert_fails recipe_holds /dev/sda
manual_try migrating 'dmsetup message cached' 2>said
assert_match "$(<said)" 'dm-writecache, and holds no dirty data'
recipe_check

recipe_dirty data /dev/sda
manual_try migrating 'dmsetup create cached'
recipe_write
recipe_check

# The way to give dirty data up.
umount /srv
dmsetup remove cached
recipe_refused "$dirty" /dev/nvme0n1
dd if=/dev/zero of=/dev/nvme0n1 bs=1M count=1 oflag=direct status=none
aclb add other --force /dev/nvme0n1
