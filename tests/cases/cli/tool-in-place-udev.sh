# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: udev's rule puts the cache back under an LV that LVM reloads, amid verified I/O
# Needs: module:aclb-testdisk module:dm-aclb module:dm-snapshot
# Needs: program:aclb program:lvm program:udevadm program:mkfs.ext4 program:fio
# Timeout: 400
# Slow: yes

BOOT=$TESTS/../userspace/boot

fill_in() {
	sed "s|@SBINDIR@/aclb|$(command -v aclb)|; s|/bin/systemctl|$PWD/systemctl|" "$BOOT/$1.in"
}

# This stands in for systemd: udev's request returns at once, and the unit's command follows.
serve_requests() {
	local request

	while read -r request; do
		[[ $request != *'restart aclb-in-place.service' ]] ||
			sh -c "$(fill_in aclb-in-place.service | sed -n 's/^ExecStart=//p')" ||
			fail "the unit failed"
	done <>requests
}

start_udev() {
	mkfifo requests
	printf '#!/bin/sh\necho "$*" >%s\n' "$PWD/requests" >systemctl
	chmod +x systemctl
	mkdir -p /run/udev/rules.d /run/systemd/system
	defer rm -r /run/udev /run/systemd
	fill_in 64-aclb.rules >/run/udev/rules.d/64-aclb.rules
	unset DM_DISABLE_UDEV
	serve_requests &
	(exec -a systemd-udevd udevadm --resolve-names=never) &
	eventually 30 udevadm control --ping
	sed -i 's/udev_sync = 0/udev_sync = 1/' lvm/lvm.conf
}

load() {
	local seed=0

	while [[ ! -e enough ]]; do
		fio_verify mnt/load --size=2M --bsrange=4k-64k --randseed=$((++seed)) --output=fio.log
	done
}

[[ -d $BOOT ]] || skip "the rules are not installed"
tool_disks 16M 8M
aclb create pool /dev/td-ssd0
lvm_mounted_volume
start_udev
aclb attach pool /dev/vg/data --in-place
in_place_put
assert_eq "$(udevadm info /dev/mapper/aclb-origin-* | grep -c 'by-uuid\|ID_FS_')" 0 \
	"what udev has found on the hidden device"
load &
loader=$!

lvm lvextend -L +4m vg/data
in_place_put
eventually 60 in_place_is vg-data
in_place_check

lvm lvcreate -s -L 20m -n backup vg/data
in_place_put
eventually 60 in_place_is_not vg-data
lvm lvremove -y vg/backup
eventually 60 in_place_is vg-data
in_place_check

aclb stop pool
in_place_put
aclb assemble
in_place_is vg-data
touch enough
wait $loader

umount mnt
lvm lvchange -an vg/data
lvm lvchange -ay vg/data
eventually 60 in_place_is vg-data
mount /dev/vg/data mnt
in_place_check

aclb detach vg-data
udevadm settle
in_place_is_not vg-data

note "Any other device only has what is left over cleared away."
dmsetup create plain --table '0 8192 linear /dev/td-origin 0'
aclb attach pool /dev/mapper/plain --in-place
udevadm settle
dmsetup remove --retry plain
eventually 60 in_place_is_not plain
