# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the recipes keep LVM above a pool off the bare disk, and a snapshot below one whole
# Needs: module:aclb-testdisk module:dm-aclb module:dm-snapshot module:ext4
# Needs: program:aclb program:lvm program:mkfs.ext4 program:debugfs program:fsfreeze
# Timeout: 600
# Slow: yes
# shellcheck disable=SC2154  # recipe_write sets $marker.

# It also ends the pool, and leaves vg/data mounted from the bare disk.
survives_a_cut() {
	assert_match "$(pvs --noheadings -o pv_name 2>&1)" '^ */dev/mapper/slow *$' "what LVM sees"
	recipe_dirty slow /dev/sda
	recipe_cut vg-data slow
	assert_fails vgchange -ay vg
	aclb assemble
	vgchange -ay vg
	mount /dev/vg/data /srv
	recipe_check

	umount /srv
	vgchange -an vg
	aclb detach slow
	rm -rf lvm/{lvmlocal.conf,devices}
	vgchange -ay vg
	mount /dev/vg/data /srv
}

recipe_disks sda=11G nvme0n1=8M nvme1n1=8M
recipe_group
recipe_write
manual_try stacking 'aclb create fast --mode'
recipe_lvm_above
survives_a_cut

sed -i 's/global_filter.*/use_devicesfile = 1/' lvm/lvm.conf
vgimportdevices vg
manual_try stacking 'vgchange --activate n'
manual_example stacking 'search_for_devnames' >lvm/lvmlocal.conf
manual_try stacking 'lvmdevices'
survives_a_cut

manual_try stacking 'aclb attach fast /dev/vg/data'
recipe_dirty data /dev/sda
defer fsfreeze --unfreeze /srv
manual_try stacking 'fsfreeze'
debugfs -R "cat $marker" /dev/vg/backup | cmp - newest
recipe_dirty data /dev/sda
recipe_cut data
aclb assemble
mount /dev/mapper/data /srv
recipe_check
