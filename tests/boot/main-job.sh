# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guest of tests/host/packages.sh: what a new user does first, with only what was installed.

# shellcheck source=tests/boot/steps.sh
. /root/steps.sh

ID=/dev/disk/by-id/virtio

field() {
	dmsetup status data | grep -oP " $1=\K\S+"
}

reads_back() {
	mount -o ro "$1" /srv
	cmp /run/file /srv/file
	umount /srv
}

main_job() {
	mke2fs -q -t ext4 $ID-disk
	aclb create fast --mode writeback $ID-ssd{0,1}
	aclb attach fast $ID-disk --name data
	aclb set fast dirty_high 100
	aclb set fast dirty_low 100
	mount /dev/mapper/data /srv
	head -c 2M /dev/urandom | tee /run/file >/srv/file
	umount /srv

	aclb stop fast
	aclb assemble
	assert_ge "$(field dirty_bytes)" $((2 << 20)) "bytes that only the SSDs have"
	reads_back /dev/mapper/data
	assert_gt "$(field read_hits)" 0 "hits"
	aclb status
	aclb destroy fast
	reads_back $ID-disk
	echo @passed
	echo @reset
}

take_step "$@"
