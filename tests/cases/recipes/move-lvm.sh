# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a volume moves in from each of LVM's three caches and out again, with dirty data
# Needs: module:aclb-testdisk module:dm-aclb module:dm-cache module:dm-cache-smq
# Needs: module:dm-writecache module:ext4 program:aclb program:lvm program:mkfs.ext4
# Timeout: 900
# Slow: yes

dirty_blocks() {
	dmsetup status vg-data | awk '$3 == "cache" { print $14 } $3 == "writecache" { print $5 - $6 }'
}

has_dirty_blocks() {
	recipe_write
	(($(dirty_blocks)))
}

# dm-cache would otherwise clean itself as soon as it is idle.
make_dirty() {
	[[ $(dmsetup table vg-data) != *' cache '* ]] ||
		dmsetup message vg-data 0 migration_threshold 0
	eventually 60 has_dirty_blocks
}

# move_in KIND, as aclb calls it
move_in() {
	local verdict="vg/data, whose $1 may have dirty data.*'lvconvert --uncache vg/data'" changes

	make_dirty
	recipe_refused "in use.*$verdict" /dev/sda /dev/nvme0n1
	umount /srv
	recipe_needs_force "cached by dm-.*uncache vg/data" --origin /dev/vg/data /dev/td-spare

	vgchange -an vg
	changes=$(td_changes sda nvme0n1 spare)
	recipe_refused "sda holds $verdict.*even --force" /dev/sda
	recipe_refused "nvme0n1 holds the cache of $verdict.*even --force" /dev/nvme0n1
	assert_eq "$(td_changes sda nvme0n1 spare)" "$changes" "writes by the refused commands"
	vgchange -ay vg
	mount /dev/vg/data /srv

	make_dirty
	manual_try migrating 'vgreduce'
	recipe_check
}

through_writeback() {
	recipe_lvm_above
	recipe_check
	recipe_dirty slow /dev/sda
	manual_try migrating 'vgchange --activate n'
	rm lvm/lvmlocal.conf
	manual_try migrating 'vgchange --activate y'
	recipe_check
	manual_try migrating 'vgextend'
}

recipe_disks sda=64M nvme0n1=256M
td_create spare 4M
recipe_group
manual_try migrating 'vgextend'
manual_try migrating '--type cache --cachevol'
move_in lvmcache
through_writeback

manual_try migrating '--type writecache'
move_in dm-writecache
through_writeback

manual_try migrating '--cachepool'
move_in lvmcache
manual_try migrating '--in-place'
assert_match "$(dmsetup table vg-data)" aclb-volume
recipe_write
recipe_check
manual_try migrating 'aclb detach vg-data'
manual_try migrating 'vgextend'
manual_try migrating '--type cache --cachevol'
recipe_check

umount /srv
vgchange -an vg
assert_fails aclb create new --origin /dev/sda /dev/td-spare 2>said
assert_eq "$(<said)" "$(manual_example migrating 'aclb: next:')" "the page's refusal"
