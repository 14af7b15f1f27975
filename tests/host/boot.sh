#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: under systemd and udev, pools come back after a reboot or a reset, and never at a loss
# Slow: yes
#
# This is the machine; tests/boot/guest.sh is what happens in each of its four boots.

set -euo pipefail
# shellcheck source=tests/boot/system.sh
. "$(dirname "$0")/../boot/system.sh"

LOGS=$BUILD/boot
BOOT_SECONDS=$((900 * ${ACLB_TIMEOUT_SCALE:-1}))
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

make_root_disk() {
	cp "$ROOT"/tests/{boot/guest.sh,lib/assert.sh} "$system/root"
	cp "$ROOT"/tests/boot/*.service "$system/etc/systemd/system"
	inside systemctl -q enable scenario.service last-look.service
	inside systemctl -q mask getty.target timers.target e2scrub_reap.service
	echo 'LABEL=root / ext4 defaults 0 0' >"$system/etc/fstab"
	mke2fs -q -t ext4 -L root -d "$system" root.img 2G
}

make_initramfs() {
	printf '%s\n' MODULES=list COMPRESS=zstd COMPRESSLEVEL=1 RESUME=none \
		>"$system/etc/initramfs-tools/conf.d/test"
	printf '%s\n' virtio_pci virtio_blk crc32c_generic ext4 >"$system/etc/initramfs-tools/modules"
	inside mkinitramfs -o /initrd "$release"
}

# What update-initramfs would do in the guest, but natively.
update_initramfs() {
	inside sh -c 'dpkg -i /debs/dm-aclb-tools_*.deb'
	debugfs -R "rdump /etc/aclb $system/etc" root.img
	make_initramfs
}

device_of() {
	local serial=,serial=$1

	[[ $1 != plain && $1 != twin ]] || serial=
	echo "virtio-blk-pci,drive=$1$serial"
}

# obey STEP: do what the guest asks on its console, and succeed if it passes.
obey() {
	local line passed=''

	while read -r line; do
		echo "$line" >>"$LOGS/$1.log"
		if [[ $line =~ @plug\ ([a-z0-9]+) ]]; then
			echo "device_add $(device_of "${BASH_REMATCH[1]}")" 1<>monitor.in
		elif [[ $line == *@passed* ]]; then
			passed=1
		elif [[ $line == *@reset* ]]; then
			echo quit 1<>monitor.in
		fi
	done
	[[ $passed ]]
}

# boot STEP DISK...: with those disks, in that order.
boot() {
	local step=$1 disk accel=(-accel tcg -cpu "qemu64,-cx16") disks=()
	local words=(root=LABEL=root ro quiet console=ttyS0 "step=$1" panic=-1 norandmaps
		mitigations=off cryptomgr.notests no_timer_check tsc=reliable)
	shift

	kvm_is_usable && accel=(-accel kvm -cpu host)
	for disk in root "${DISKS[@]}"; do
		disks+=(-drive "if=none,format=raw,cache=unsafe,id=$disk,file=$disk.img")
	done
	for disk; do
		disks+=(-device "$(device_of "$disk")")
	done
	timeout --foreground "$BOOT_SECONDS" setpriv --pdeathsig KILL qemu-system-x86_64 \
		-nodefaults -no-user-config -display none -no-reboot "${accel[@]}" -m 1G \
		-kernel "$CACHE/kernels/6.12/vmlinuz" -initrd "$system/initrd" -append "${words[*]}" \
		-serial stdio -monitor pipe:monitor "${disks[@]}" </dev/null | obey "$step" &&
		! grep -aE -f "$ROOT/tools/vm/kernel-reports" "$LOGS/$step.log" && return
	tail -n 80 "$LOGS/$step.log"
	fail "step $step; its log is $LOGS/$step.log"
}

need qemu-system-x86:qemu-system-x86_64 e2fsprogs:mke2fs
rm -rf "$LOGS"
mkdir -p "$LOGS"
cd "$TMPDIR"
mkfifo monitor.in
touch monitor.out
make_system 6.12
release=$(release_of 6.12)
make_initramfs
build_module
make_root_disk
make_disks

boot first root "${DISKS[@]}"
update_initramfs
boot reordered tiered0 base volumes0 volumes parts1 parts0 parts plain1 plain0 twin plain \
	fast1 fast0 fast root base0
boot after_reset plain0 fast parts1 root twin volumes plain parts fast0 volumes0 plain1 base tiered0
boot with_losses volumes parts plain root fast1 twin plain1 fast tiered0 base
