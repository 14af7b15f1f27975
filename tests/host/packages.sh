#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: debs, RPMs and a clone install and cache a disk in a VM, and removing leaves nothing
# Slow: yes

set -euo pipefail
# shellcheck source=tests/boot/machine.sh
. "$(dirname "$0")/../boot/machine.sh"

version=$(<"$ROOT/VERSION")

# Both tools find their hooks, and take the module along once there is a pool.
assert_hooked() {
	mkdir -p "$system/etc/aclb/root"
	make_initramfs /hooked
	inside dracut --quiet --force --no-hostonly --nostrip --compress 'zstd -1' \
		--modules 'base aclb' --drivers ext4 /dracut "$release"
	assert_match "$(inside lsinitramfs /hooked | sort)" 'init-premount/aclb.*dm-aclb\.ko'
	assert_match "$(inside lsinitramfs /dracut | sort)" 'aclb-start\.sh.*dm-aclb\.ko'
	test -x "$system/usr/lib/systemd/system-shutdown/zz-aclb"
	rm -r "$system"/{etc/aclb,hooked,dracut}
}

# caches_a_disk WAY: the machine has the system as it is now, and nothing of this tree.
caches_a_disk() {
	local disk options=()

	make_root_disk main-job.sh
	rm -f {disk,ssd0,ssd1}.img
	truncate -s 64M {disk,ssd0,ssd1}.img
	for disk in root disk ssd0 ssd1; do
		options+=(-drive "$(drive_of $disk)" -device "virtio-blk-pci,drive=$disk,serial=$disk")
	done
	run_machine "main_job.$1" "$system/initrd" root=LABEL=root "${options[@]}"
}

assert_installed() {
	local kernel release

	for kernel in 6.1 6.12; do
		release=$(release_of $kernel)
		assert_match "$(inside dkms status -k "$release")" "dm-aclb/$version, .*: installed"
		assert_match "$(inside modinfo -k "$release" -F vermagic dm-aclb)" "^${release//+/.} "
	done
	assert_hooked
	assert_eq "$(inside systemctl is-enabled aclb-metrics.timer)" disabled
	assert_eq "$(inside systemctl is-enabled aclb-scrub.timer)" disabled
	assert_eq "$(inside systemctl is-enabled aclb-tune.service)" disabled
	assert_match "$(inside aclb tune --check)" 'interval +1s'
	assert_eq "$(inside sh -c 'systemd-analyze --man=no verify /lib/systemd/system/aclb-* 2>&1')" ''
}

assert_removed() {
	assert_eq "$(find "$system"/{etc,usr,var/lib/dkms} -name '*aclb*' ! -type d)" '' "what is left"
}

# rpm enters the system itself to run the scripts. Its database knows none of Debian's packages.
rpm_inside() {
	in_namespace rpm --root "$system" --nodeps "$@"
}

need lintian git
make_system 6.1 6.12
make_initramfs /initrd
lintian --allow-root --fail-on error "$TMPDIR"/deb/*.changes

inside sh -c 'apt-get install -y --no-install-recommends /debs/*.deb'
assert_installed
caches_a_disk deb
inside dpkg --purge dm-aclb-dkms dm-aclb-tools
assert_removed

ACLB_BUILD=$TMPDIR "$ROOT/tools/packaging/build" rpm
rpms=("$TMPDIR"/rpm/dm-aclb-{dkms,tools}-*.rpm)
assert_match "$(rpm -qp --requires "${rpms[1]}")" 'device-mapper.*libdevmapper\.so'
rpm_inside --install "${rpms[@]}"
assert_installed
# As in an upgrade, the old package's scripts run after the new one's files are in place.
rpm_inside --reinstall "${rpms[@]}"
assert_installed
caches_a_disk rpm
inside systemctl enable aclb-tune.service
rpm_inside --erase dm-aclb-dkms dm-aclb-tools
assert_removed

# What has been committed, and no more.
git clone -q "file://$ROOT" clone
env -u ACLB_BUILD make -s -j"$(nproc)" -C clone install DESTDIR="$system"
rm -rf clone
inside dkms install "/usr/local/src/dm-aclb-$version" -k "$release"
assert_match "$(inside dkms status)" "^dm-aclb/$version, .*: installed"
assert_hooked
caches_a_disk clone
inside dkms remove "dm-aclb/$version" --all
rm -r "$system/usr/src/dm-aclb-$version"

mkdir "$system/clone"
tar -C "$ROOT" --exclude=./build --exclude=./.git -c . | tar -C "$system/clone" -x
inside sh -c 'cd /clone && dkms add .'
inside dkms build "dm-aclb/$version" -k "$(release_of 6.1)"
assert_match "$(inside dkms status)" "^dm-aclb/$version, .*: built"
