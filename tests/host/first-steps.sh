#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the commands of the README and of the manual's first page work, as they are printed
# Slow: yes
#
# They come from the pages, through tests/boot/pages.py. Building and installing are run natively,
# the latter in a throwaway Debian system. That is then booted, with a disk and two NVMe drives, and
# tests/boot/first-steps.sh runs the rest. Its console, in build/first-steps.log, has the samples.

set -euo pipefail
# shellcheck source=tests/boot/system.sh
. "$(dirname "$0")/../boot/system.sh"

LOG=$BUILD/first-steps.log
BOOT_SECONDS=$((1200 * ${ACLB_TIMEOUT_SCALE:-1}))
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

install_packages() {
	cp -a --reflink=auto "$("$ROOT/tools/vm/debian-root")" "$system"
	mkdir -p "$system$SOURCE" "$system$CACHE/kernels"
	tar -C "$ROOT" --exclude=./build --exclude=./.git -c . | tar -C "$system$SOURCE" -x
	steps_in source env -u ACLB_BUILD -C "$system$SOURCE"

	printf 'APT::%s;\n' 'Get::Assume-Yes "1"' 'Install-Recommends "0"' \
		>"$system/etc/apt/apt.conf.d/unattended"
	printf '%s\n' MODULES=list COMPRESS=zstd COMPRESSLEVEL=1 RESUME=none \
		>"$system/etc/initramfs-tools/conf.d/test"
	printf '%s\n' virtio_pci virtio_blk crc32c_generic ext4 >"$system/etc/initramfs-tools/modules"
	inside sh -c 'apt-get update && apt-get install linux-image-amd64 curl fio'
	steps_in system inside env -C $SOURCE
	assert_match "$(inside dkms status)" '^dm-aclb/.*: installed'
}

make_disks() {
	local page

	mkdir data
	head -c 1M /dev/urandom >data/old
	cp data/old "$system/root"
	mke2fs -q -t ext4 -T largefile4 -J size=16 -E lazy_itable_init=0 -d data sda.img 200G
	truncate -s 8G nvme0.img nvme1.img
	printf '%s\n' 'LABEL=root / ext4 defaults 0 0' \
		"UUID=$(blkid -p -s UUID -o value sda.img) /srv ext4 nofail 0 0" >"$system/etc/fstab"

	for page in "${PAGES[@]}"; do
		steps_of "$page" guest >"$system/root/${page##*/}.steps"
	done
	cp "$ROOT/tests/boot/first-steps.sh" "$system/root/guest.sh"
	cp "$ROOT/tests/lib/assert.sh" "$system/root"
	cp "$ROOT/tests/boot/scenario.service" "$system/etc/systemd/system"
	inside systemctl -q enable scenario.service
	inside systemctl -q mask getty.target e2scrub_reap.service
	mke2fs -q -t ext4 -L root -d "$system" root.img 4G
}

# The disk is held to the pace of one that seeks.
boot() {
	local accel=(-accel tcg -cpu "qemu64,-cx16") drive=if=none,format=raw,cache=unsafe

	kvm_is_usable && accel=(-accel kvm -cpu host)
	timeout --foreground "$BOOT_SECONDS" setpriv --pdeathsig KILL qemu-system-x86_64 \
		-nodefaults -no-user-config -display none -no-reboot "${accel[@]}" -m 1G \
		-kernel "$system"/boot/vmlinuz-* -initrd "$system"/boot/initrd.img-* \
		-append 'root=LABEL=root ro quiet console=ttyS0 panic=-1 mitigations=off no_timer_check' \
		-drive "$drive,id=root,file=root.img" -device virtio-blk-pci,drive=root \
		-drive "$drive,id=sda,file=sda.img,throttling.iops-total=150" \
		-device virtio-scsi-pci -device scsi-hd,drive=sda,serial=disk \
		-drive "$drive,id=nvme0,file=nvme0.img,discard=unmap" -device nvme,drive=nvme0,serial=0 \
		-drive "$drive,id=nvme1,file=nvme1.img,discard=unmap" -device nvme,drive=nvme1,serial=1 \
		-serial "file:$LOG" </dev/null
}

need python3 qemu-system-x86:qemu-system-x86_64 e2fsprogs:mke2fs
mkdir -p "$BUILD"
cd "$TMPDIR"
install_packages
make_disks
if ! boot || ! grep -aq @passed "$LOG" || grep -aE -f "$ROOT/tools/vm/kernel-reports" "$LOG"; then
	tail -n 80 "$LOG"
	fail "the guest's part; its log is $LOG"
fi

# This is one of the suite's tests, so "make test" is held to a host test and a case.
steps_in checkout env -C "$ROOT" T='front-pages harness' KERNEL=newest
