#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: debs and RPMs install, DKMS builds for two kernels, and removing leaves nothing
# Slow: yes

set -euo pipefail
# shellcheck source=tests/boot/system.sh
. "$(dirname "$0")/../boot/system.sh"

version=$(<"$ROOT/VERSION")

assert_installed() {
	local kernel release

	for kernel in 6.1 6.12; do
		release=$(release_of $kernel)
		assert_match "$(inside dkms status -k "$release")" "dm-aclb/$version, .*: installed"
		assert_match "$(inside modinfo -k "$release" -F vermagic dm-aclb)" "^${release//+/.} "
	done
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

need lintian
make_system 6.1 6.12
lintian --allow-root --fail-on error "$TMPDIR"/deb/*.changes

inside sh -c 'apt-get install -y --no-install-recommends /debs/*.deb'
assert_installed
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
inside systemctl enable aclb-tune.service
rpm_inside --erase dm-aclb-dkms dm-aclb-tools
assert_removed

make -s -j"$(nproc)" -C "$ROOT" install DESTDIR="$system"
inside dkms install "/usr/local/src/dm-aclb-$version" -k "$(release_of 6.1)"
assert_match "$(inside dkms status)" "^dm-aclb/$version, .*: installed"
inside dkms remove "dm-aclb/$version" --all
rm -r "$system/usr/src/dm-aclb-$version"

mkdir "$system/clone"
tar -C "$ROOT" --exclude=./build --exclude=./.git -c . | tar -C "$system/clone" -x
inside sh -c 'cd /clone && dkms add .'
inside dkms build "dm-aclb/$version" -k "$(release_of 6.12)"
assert_match "$(inside dkms status)" "^dm-aclb/$version, .*: built"
