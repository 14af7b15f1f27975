# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   lvm_use DEVICE    makes "lvm" see only that device, and do without udev

lvm_use() {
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
