# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The NVMe drive of 64 MiB that tools/vm/run emulates, and no other.
#
#   nvme_start                        loads its driver, or skips the case
#   nvme_drive                        prints its name in /dev

nvme_drive() {
	local serial

	serial=$(grep -ls '^aclb-test *$' /sys/block/nvme*/device/serial) || return
	serial=${serial#/sys/block/}
	echo "${serial%%/*}"
}

# Devices under a pool may still be open just after it has been removed.
_nvme_stop() {
	dmsetup remove_all && rmmod nvme
}

nvme_start() {
	[[ ! -d /sys/module/nvme ]] || skip "the NVMe driver is in use"
	modprobe nvme
	defer eventually 10 _nvme_stop
	eventually 30 nvme_drive
}
