# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: cached reads, light writes and monitoring of a mounted volume send its origin nothing
# Needs: module:aclb-testdisk module:dm-aclb module:ext4 program:aclb program:mkfs.ext4
# Slow: yes
# Timeout: 2400
#
# It watches for ACLB_SLEEP_SECONDS.

use() {
	local end=$((SECONDS + ${ACLB_SLEEP_SECONDS:-60})) round=0

	while ((SECONDS < end)); do
		dd if=mnt/read bs=1M iflag=direct status=none | cmp - noise
		dd if=noise of=mnt/log bs=700 count=1 oflag=append conv=notrunc,fsync status=none
		head -c 20000 noise >"mnt/new/$((round % 40))"
		if ((++round % 6 == 0)); then
			aclb status
			aclb metrics
			aclb pin
			sync
		fi >/dev/null
		sleep 5
	done
	note "$round rounds left $(pool_status pool dirty_bytes) bytes dirty."
}

tool_disks 256M 64M 64M
mkfs.ext4 -q -b 4096 -E nodiscard,lazy_itable_init=0,lazy_journal_init=0 /dev/td-origin
aclb create pool --mode writeback /dev/td-ssd{0,1}
aclb attach pool /dev/td-origin --name vol
# Without sleep, this would have every write cleaned at once.
aclb set pool dirty_low 0
aclb set pool sleep_minutes 60
rig_is witness=1
mkdir mnt
mount /dev/mapper/vol mnt
mkdir mnt/new
seq 1000000 1131071 >noise
cp noise mnt/read
cp noise mnt/log
sync
aclb warm mnt
sleep_settles

pins_spares_origin use
assert_gt "$(pool_status pool dirty_bytes)" 0 "dirty bytes"
umount mnt
aclb detach vol
mount /dev/td-origin mnt
cmp -n 20000 noise mnt/new/0
