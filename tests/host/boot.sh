#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: under systemd and udev, pools come back after a reboot or a reset, and never at a loss
# Slow: yes
#
# This is the machine; tests/boot/guest.sh is what happens in each of its four boots.

set -euo pipefail
# shellcheck source=tests/boot/machine.sh
. "$(dirname "$0")/../boot/machine.sh"

# A pool's origin is <pool>, and its SSDs are <pool>0 and so on. But tiered is on base.
DISKS=(fast fast0 fast1 spare plain twin plain0 plain1 parts parts0 parts1 volumes volumes0
	base base0 tiered0)

make_disks() {
	local disk

	for disk in "${DISKS[@]}"; do
		truncate -s 48M "$disk.img"
	done
	mke2fs -q -t ext4 -L plain plain.img
	mke2fs -q -t ext4 -L twin twin.img
}

# Compiling would take an emulated CPU very long, so the guest gets DKMS's result.
build_module() {
	local module

	module=dm-aclb/$(<"$ROOT/VERSION")
	dpkg -x "$system"/debs/dm-aclb-dkms_*.deb "$system/tmp/package"
	inside dkms build "$module" -k "$release" --sourcetree /tmp/package/usr/src
	inside dkms mktarball "$module" -k "$release" --binaries-only --archive /debs/built.tar.gz
	rm -r "$system"/{tmp/package,var/lib/dkms/dm-aclb} "$system/lib/modules/$release/build"
}

# What update-initramfs would do in the guest, but natively.
update_initramfs() {
	inside sh -c 'dpkg -i /debs/dm-aclb-tools_*.deb'
	fetch_records
	make_initramfs /initrd
}

device_of() {
	local serial=,serial=$1

	[[ $1 != plain && $1 != twin ]] || serial=
	echo "virtio-blk-pci,drive=$1$serial"
}

# boot STEP DISK...: with those disks, in that order.
boot() {
	local disk options=()

	for disk in root "${DISKS[@]}"; do
		options+=(-drive "$(drive_of "$disk")")
	done
	for disk in "${@:2}"; do
		options+=(-device "$(device_of "$disk")")
	done
	run_machine "$1" "$system/initrd" root=LABEL=root "${options[@]}"
}

make_system 6.12
make_initramfs /initrd
build_module
cp "$ROOT/tests/boot/last-look.service" "$system/etc/systemd/system"
inside systemctl -q enable last-look.service
make_root_disk guest.sh
make_disks

boot first root "${DISKS[@]}"
update_initramfs
boot reordered tiered0 base volumes0 volumes parts1 parts0 parts plain1 plain0 twin plain \
	fast1 fast0 fast root base0
boot after_reset plain0 fast parts1 root twin volumes plain parts fast0 volumes0 plain1 base tiered0
boot with_losses volumes parts plain root fast1 twin plain1 fast tiered0 base
