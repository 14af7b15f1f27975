# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The VM's NVMe drive, of 64 MiB. Unlike the other test devices it takes none of the guest's RAM.
#
#   nvme_split MIB...    makes blank partitions, /dev/nvme0n1p1 and so on

nvme_split() {
	local mib number=0 start=0

	modprobe nvme
	defer eval 'rmmod nvme || true'
	eventually 30 test -b /dev/nvme0n1
	assert_match "$(</sys/block/nvme0n1/device/serial)" ^aclb-test "the drive's serial number"
	for mib; do
		addpart /dev/nvme0n1 $((++number)) $((start * 2048)) $((mib * 2048))
		defer delpart /dev/nvme0n1 $number
		dd if=/dev/zero of=/dev/nvme0n1p$number bs=1M count=1 oflag=direct status=none
		start=$((start + mib))
	done
}
