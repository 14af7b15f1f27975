# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guest of tests/host/root.sh. Each boot adds a file to /data and to /srv, which is a
# logical volume, and checks those of the boots before.

# shellcheck source=tests/boot/steps.sh
. /root/steps.sh
TESTS=/root
# shellcheck source=tests/lib/manual.sh
. ./manual.sh
MANUAL=/usr/share/doc/dm-aclb-tools

field() {
	dmsetup status "$1" | grep -oP " $2=\K\S+"
}

write_data() {
	local file

	for file in {/data,/srv}/$(wc -l <sums); do
		head -c 1M /dev/urandom >"$file"
		md5sum "$file" >>sums
	done
	sync
}

# is_on TARGET: both filesystems are whole, and on dm devices of that target.
is_on() {
	assert_eq "$(realpath "$(findmnt -no SOURCE /)")" "$(realpath /dev/mapper/root)"
	assert_eq "$(findmnt -no SOURCE /srv)" /dev/mapper/srv
	assert_match "$(dmsetup table root)" " $1 "
	assert_match "$(dmsetup table srv)" " $1 "
	md5sum --quiet -c sums
}

is_cached() {
	systemctl start aclb-root
	is_on aclb-volume
	assert_match "$(dmsetup status root)" 'state=ok.* mode=writeback'
	assert_eq "$(systemctl --failed --no-legend)" '' "failed units"
}

# Nothing has written /srv/old since it was first cached, so only a clean stop keeps it there.
misses_of_old_file() {
	local before

	before=$(field srv read_misses)
	dd if=/srv/old of=/dev/null bs=16k iflag=direct status=none
	echo $(($(field srv read_misses) - before))
}

ends_cleanly() {
	eventually $PATIENCE prints 0 misses_of_old_file
	write_data
	echo @passed
	systemctl reboot
}

ends_in_a_cut() {
	write_data
	echo @passed
	echo @reset
}

bare() {
	mkdir /data
	vgcreate -q vg /dev/disk/by-id/virtio-pv
	lvcreate -q -n srv -L 40M vg
	mke2fs -q -t ext4 -L srv /dev/vg/srv
	printf 'LABEL=%s /%s ext4 defaults 0 0\n' srv srv boot boot >>/etc/fstab
	mount /srv
	head -c 256K /dev/urandom >/srv/old
	md5sum /srv/old >sums

	aclb create trial /dev/nvme0n1
	assert_match "$(aclb root trial 2>&1 || true)" '/boot is on /dev/vda'
	aclb destroy trial
	mount /boot
	manual_try root 'aclb create'
	manual_try root '--name srv'
	assert_eq "$(uniq </run/rebuilds)" '-u -k all'
	aclb set fast dirty_high 100
	aclb set fast dirty_low 100
	echo @passed
	systemctl reboot
}

first() {
	is_cached
	assert_match "$(manual_try root 'aclb status')" 'writeback'
	assert_eq "$(field fast witness)" 0
	assert_match "$(udevadm info /dev/vda)" ID_FS_TYPE=aclb_origin
	assert_eq "$(realpath /dev/disk/by-label/root)" "$(realpath /dev/mapper/root)"
	# What update-grub makes root= from.
	assert_eq "$(grub-probe --device "$(grub-probe --target=device /)" --target=fs_uuid)" \
		"$(findmnt -no UUID /)"
	ends_cleanly
}

warm() {
	is_cached
	assert_eq "$(misses_of_old_file)" 0 "misses after a clean stop"
	ends_in_a_cut
}

after_cut() {
	is_cached
	ends_cleanly
}

degraded() {
	is_on aclb-volume
	assert_match "$(dmsetup status fast)" 'state=degraded.* members=-A'
	# The images were made where there is no /sys to find these in.
	assert_match "$(sh -c '. /usr/share/dm-aclb/initramfs/build.sh && aclb_modules')" \
		'dm-aclb.*nvme.*virtio_blk.*virtio_pci'
	echo @passed
	echo @reset
}

recovered() {
	is_on linear
	eventually $PATIENCE eval "journalctl -b -u aclb-root | grep 'no cache in this boot'"
	write_data
	echo @passed
	systemctl reboot
}

off() {
	is_cached
	write_data
	manual_try root 'aclb root --off'
	assert_eq "$(</run/rebuilds)" '-u -k all'
	is_on linear

	# As under Secure Boot, where DKMS's key has not been enrolled.
	rmmod dm-aclb
	echo 1 >/sys/module/module/parameters/sig_enforce
	assert_match "$(aclb create fast /dev/nvme0n1 2>&1 | tee /dev/stderr || true)" \
		'rejects the signature'
	echo @passed
	systemctl poweroff
}

take_step "$@"
