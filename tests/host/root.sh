#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: / on a write-back volume boots, stops cleanly, survives a cut and is never mounted bare
# Slow: yes
#
# This is the machine, with initramfs-tools and dracut in turn; tests/boot/root-guest.sh is what
# happens in it. An emulated CPU would take very long to make an initramfs, so the guest's
# update-initramfs only notes that it was called, and the images are made natively.

set -euo pipefail
# shellcheck source=tests/boot/machine.sh
. "$(dirname "$0")/../boot/machine.sh"
TESTS=$ROOT/tests
# shellcheck source=tests/lib/manual.sh
. "$TESTS/lib/manual.sh"

SSDS=(ssd0 ssd1)

install_packages() {
	inside sh -c 'dpkg -i /debs/*.deb'
	assert_match "$(inside modinfo -k "$release" -F signer dm-aclb)" 'DKMS module signing key'
	cp "$TESTS/lib/manual.sh" "$system/root"
	printf '#!/bin/sh\necho "$*" >>/run/rebuilds\n' >"$system/usr/local/sbin/update-initramfs"
	chmod +x "$system/usr/local/sbin/update-initramfs"
	inside passwd -qd root
	inside systemctl -q mask blk-availability.service lvm2-monitor.service
}

make_disks() {
	rm -f {ssd0,ssd1,pv,boot}.img
	truncate -s 256M ssd0.img ssd1.img boot.img
	truncate -s 48M pv.img
	mke2fs -q -t ext4 -L boot boot.img
}

make_dracut() {
	inside dracut --quiet --force --no-hostonly --nostrip --compress 'zstd -1' \
		--modules 'systemd systemd-initrd dracut-systemd rootfs-block lvm shutdown aclb' \
		--drivers 'virtio_pci virtio_blk crc32c_generic ext4' "$1" "$release"
}

make_images() {
	local said module tool

	for tool in initramfs dracut; do
		said=$("make_$tool" "/$tool" 2>&1)
		[[ $said != *dm-aclb* ]] || fail "$tool warns of a kernel that has the module: $said"
	done
	module=$system$(inside modinfo -k "$release" -n dm-aclb)
	mv "$module" module.ko
	inside depmod "$release"
	for tool in initramfs dracut; do
		said=$("make_$tool" "/$tool-lacking" 2>&1)
		assert_match "$said" "not been built for kernel ${release//+/.}.*NOT BOOT"
	done
	mv module.ko "$module"
	inside depmod "$release"
	# dracut goes back into that at shutdown.
	debugfs -w -R "write $system/dracut initrd.img-$release" boot.img
}

# boot STEP IMAGE [ROOT [QEMU_OPTION...]]
boot() {
	local disk options=()

	for disk in root boot pv; do
		options+=(-drive "$(drive_of $disk)" -device "virtio-blk-pci,drive=$disk,serial=$disk")
	done
	for disk in "${SSDS[@]}"; do
		options+=(-drive "$(drive_of "$disk")" -device "nvme,drive=$disk,serial=$disk")
	done
	run_machine "$1" "$system/$2" "root=${3:-LABEL=root} rd.lvm.vg=vg" "${options[@]}" "${@:4}"
	assert_fails grep -aE 'FAILED.*aclb-shut' "$LOGS/$1.log"
}

# left REGEX: the pool's state, and it has files that the origin lacks.
left() {
	local said

	said=$("$system/usr/sbin/aclb" check ssd0.img ssd1.img)
	assert_match "$said" "$1"
	[[ $1 == crashed || $said != *crashed* ]] || fail "not all of it has stopped: $said"
	assert_eq "$(debugfs -R 'cat /data/1' root.img 2>/dev/null | wc -c)" 0 "the origin's share"
}

# stops REGEX BOOT_ARGUMENT...: it says that, and gives a shell, with / not mounted to be written.
stops() {
	local TYPED=("${TYPED[@]}" 'grep -q "ext4 rw" /proc/mounts || echo @passed')

	boot "${@:2}"
	assert_match "$(<"$LOGS/$2.log")" "$1"
}

# Leaving the shell does not get round it, and the origins are not touched.
refuses() {
	local TYPED=(exit) before

	before=$(stat -c %y root.img pv.img)
	stops '(module is not installed for this kernel.*aclb recover --origin /dev/vda.*){2}' \
		"refused.$1" "$1-lacking"
	assert_eq "$(stat -c %y root.img pv.img)" "$before" "when the origins were written"
}

asks_without_an_ssd() {
	local SSDS=(ssd1) TYPED=("$(manual_example root 'aclb assemble')" exit)

	boot "degraded.$1" "$1" LABEL=root -snapshot
	assert_match "$(<"$LOGS/degraded.$1.log")" 'missing SSDs may have newer data'
}

recovers() {
	local TYPED=("$(manual_example root 'aclb recover' | tail -n 1)" exit
		'aclb recover --origin /dev/mapper/vg-srv --volume srv /dev/nvme?n1' exit)

	boot recovered "$1-lacking"
}

origin_is_whole() {
	local sum file count=0

	e2fsck -fn root.img
	while read -r sum file; do
		assert_eq "$(debugfs -R "cat $file" root.img | md5sum)" "$sum  -" "$file"
		count=$((count + 1))
	done < <(debugfs -R 'cat /root/sums' root.img | grep /data/)
	assert_eq $count 7 "files"
}

make_system 6.12
install_packages
make_initramfs /unaware
make_root_disk root-guest.sh
make_disks

boot bare unaware
fetch_records
assert_match "$(inside dpkg -r dm-aclb-tools 2>&1 || true)" "run 'aclb root --off' first"
make_images

boot first initramfs
left 'stopped cleanly'
boot warm.dracut dracut
left crashed
refuses dracut
refuses initramfs
stops 'in use without its cache' unaware unaware LABEL=root -snapshot
stops 'root= names /dev/vda' by_path dracut /dev/vda -snapshot
boot after_cut.dracut dracut
assert_match "$(<"$LOGS/after_cut.dracut.log")" 'Unmounted /oldroot'
left 'stopped cleanly'
boot warm.initramfs initramfs /dev/vda
left crashed
boot after_cut.initramfs initramfs
left 'stopped cleanly'
asks_without_an_ssd initramfs
asks_without_an_ssd dracut
recovers initramfs
boot off dracut

origin_is_whole
fetch_records
make_initramfs /initrd
assert_eq "$(inside lsinitramfs /initrd | grep -c etc/aclb)" 0 "aclb's files in the initramfs"
inside dpkg -r dm-aclb-tools
