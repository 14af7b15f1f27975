# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The NVMe drive of 64 MiB that tools/vm/run emulates, and no other.
#
#   nvme_start                        sets $drive, its name in /dev; or skips the case

_nvme_find() {
	local serial

	serial=$(grep -ls '^aclb-test *$' /sys/block/nvme*/device/serial) || return
	serial=${serial#/sys/block/}
	# shellcheck disable=SC2034  # It is for the case.
	drive=${serial%%/*}
}

nvme_start() {
	[[ ! -d /sys/module/nvme ]] || skip "the NVMe driver is in use"
	modprobe nvme
	defer rmmod nvme
	defer dmsetup remove_all
	eventually 30 _nvme_find
}
