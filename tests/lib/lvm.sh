# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   lvm_use DEVICE       makes "lvm" see only that device, and do without udev
#   lvm_mounted_volume   vg/data, with a segment on each of two test disks and ext4, on mnt

# LVM refuses a group's name for as long as its folder of links is there.
_lvm_remove_links() {
	find /dev -mindepth 2 -maxdepth 2 -lname '/dev/mapper/*' -printf '%h\0' | xargs -0r rm -rf
}

lvm_use() {
	defer _lvm_remove_links
	export LVM_SYSTEM_DIR=$PWD/lvm
	mkdir -p "$LVM_SYSTEM_DIR"
	cat >"$LVM_SYSTEM_DIR/lvm.conf" <<-END
		devices {
			global_filter = ["a|^$1\$|", "r|.*|"]
			obtain_device_list_from_udev = 0
		}
		activation { udev_sync = 0 udev_rules = 0 monitoring = 0 }
	END
}

lvm_mounted_volume() {
	td_create pv 64M keep=0
	td_create pv2 32M keep=0
	lvm_use '/dev/td-pv2?'
	lvm vgcreate -s 1m vg /dev/td-pv /dev/td-pv2
	lvm lvcreate -Zn -L 8m -n data vg /dev/td-pv
	lvm lvextend -L +8m vg/data /dev/td-pv2
	mkfs.ext4 -q -E nodiscard,lazy_itable_init=0 /dev/vg/data
	mkdir mnt
	mount /dev/vg/data mnt
}
