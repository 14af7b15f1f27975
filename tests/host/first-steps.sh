#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the commands of the README and of the manual's first page work, as they are printed
# Slow: yes
#
# They come from the pages, through tests/boot/pages.py. Building and installing are run natively,
# the latter in a throwaway Debian system. That is then booted, with a disk and two NVMe drives, and
# tests/boot/first-steps.sh runs the rest. Its console, in build/first-steps/, has the samples.

set -euo pipefail
# shellcheck source=tests/boot/machine.sh
. "$(dirname "$0")/../boot/machine.sh"

PAGES=(README.md Documentation/start.rst)
SOURCE=/root/dm-aclb

steps_of() {
	python3 -B "$ROOT/tests/boot/pages.py" "$ROOT/$1" "$2"
}

# steps_in PLACE COMMAND...: run each of the pages' commands for PLACE once, by COMMAND bash -c.
steps_in() {
	local page steps='' runner=("${@:2}")

	# shellcheck disable=SC2317  # The pages' lines call it.
	step() {
		echo "# $1"
		"${runner[@]}" bash -ec "$1" </dev/null
	}
	for page in "${PAGES[@]}"; do
		steps+=$(steps_of "$page" "$1")$'\n'
	done
	eval "$(awk '!seen[$0]++' <<<"$steps")"
}

# The kernel is Debian's own, since the pages install the headers of that.
install_packages() {
	make_system
	mkdir "$system$SOURCE"
	tar -C "$ROOT" --exclude=./build --exclude=./.git -c . | tar -C "$system$SOURCE" -x
	steps_in source env -u ACLB_BUILD -C "$system$SOURCE"

	printf 'APT::%s;\n' 'Get::Assume-Yes "1"' 'Install-Recommends "0"' \
		>"$system/etc/apt/apt.conf.d/unattended"
	# It would make an initramfs with every driver.
	rm "$system/etc/kernel/postinst.d/initramfs-tools"
	inside sh -c 'apt-get update && apt-get install linux-image-amd64 curl fio'
	steps_in system inside env -C $SOURCE
	assert_match "$(inside dkms status)" '^dm-aclb/.*: installed'
	release=$(ls "$system/lib/modules")
}

make_disks() {
	local page

	mkdir data
	head -c 1M /dev/urandom | tee data/old >"$system/root/old"
	mke2fs -q -t ext4 -T largefile4 -J size=16 -E lazy_itable_init=0 -d data sda.img 200G
	truncate -s 8G nvme0.img nvme1.img
	for page in "${PAGES[@]}"; do
		steps_of "$page" guest >"$system/root/${page##*/}.steps"
	done
	make_root_disk first-steps.sh
}

need python3
install_packages
make_initramfs /initrd
make_disks
# The disk is held to the pace of one that seeks.
run_machine follow "$system/initrd" root=LABEL=root -kernel "$system/boot/vmlinuz-$release" \
	-drive "$(drive_of root)" -device virtio-blk-pci,drive=root -device virtio-scsi-pci \
	-drive "$(drive_of sda),throttling.iops-total=150" -device scsi-hd,drive=sda,serial=disk \
	-drive "$(drive_of nvme0),discard=unmap" -device nvme,drive=nvme0,serial=0 \
	-drive "$(drive_of nvme1),discard=unmap" -device nvme,drive=nvme1,serial=1

# This is one of the suite's tests, so "make test" is held to a host test and a case.
steps_in checkout env -C "$ROOT" T='front-pages harness' KERNEL=newest
