# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guest of tests/host/boot.sh.
#
#   fast      ext4 on two SSDs, mirrored
#   plain     ext4 on two SSDs, not mirrored; no serial number, like the disk "twin"
#   parts     a partition table, with ext4 and half of an md mirror
#   volumes   an LVM physical volume
#   tiered    ext4 on three tiers; its origin is the pool "base"

# shellcheck source=tests/boot/steps.sh
. /root/steps.sh

ID=/dev/disk/by-id/virtio

uuid_of() {
	cat "$1.uuid"
}

create() {
	aclb create "$1" --mode writeback --origin "${@:2}"
	aclb set "$1" dirty_high 100
	aclb set "$1" dirty_low 100
	dmsetup status "$1" | grep -oP ' uuid=\K\S+' >"$1.uuid"
}

# With nofail, so that the test goes on to run when a pool does not start.
add_to_fstab() {
	mkdir "/mnt/$1"
	echo "UUID=$(blkid -p -s UUID -o value "$2") /mnt/$1 ext4" \
		nofail,x-systemd.device-timeout=0 0 0 >>/etc/fstab
}

write_data() {
	local pool

	for pool in fast plain volumes tiered; do
		head -c 3M /dev/urandom >"/mnt/$pool/$1"
		md5sum "/mnt/$pool/$1" >>"$pool.sums"
	done
	sync
}

# is_whole POOL STATUS_REGEX: it gets mounted, with data that the origin lacked.
is_whole() {
	eventually $PATIENCE mountpoint "/mnt/$1"
	assert_match "$(findmnt -no SOURCE "/mnt/$1")" "^/dev/mapper/($1|vg-lv)$"
	md5sum -c "$1.sums"
	assert_match "$(dmsetup status "$1")" "$2"
	# A pool that has lost its mirror cleans itself at once.
	[[ $2 == state=degraded* ]] || assert_match "$(dmsetup status "$1")" ' dirty_bytes=[1-9][0-9]{6}'
}

is_down() {
	assert_fails test -e "/dev/mapper/$1"
	assert_fails mountpoint -q "/mnt/$1"
}

has_said() {
	[[ $(journalctl -b -u "aclb-assemble@$(uuid_of "$1")") == *"$2"* ]]
}

links_to() {
	[[ -e $1 && $(realpath "$1") == "$(realpath "$2")" ]]
}

# No link from an origin's contents leads to it, and nothing but a pool is built on it.
origins_are_hidden() {
	local link holder

	udevadm settle
	for link in /dev/disk/by-{uuid,label,partuuid,partlabel}/*; do
		[[ $(realpath "$link") == /dev/dm-* ]] ||
			assert_match "$(blkid -p -s LABEL -o value "$link")" '^(root|twin)$' "$link"
	done
	assert_eq "$(echo /sys/block/md*/md/dev-*)" '' "members of arrays"
	for holder in /sys/class/block/vd*/holders/*; do
		# It may just be starting.
		eventually $PATIENCE test -d "$holder/aclb"
	done
	[[ -e $ID-parts-part1 ]] || fail "the origin's links by ID are gone"
}

# As if a daemon had been cut off with k_low on trial.
leave_trial() {
	mkdir -p /var/lib/aclb
	echo '{"k_low": {"from": 0, "to": 1, "owed": 0}}' >"/var/lib/aclb/$(uuid_of "$1").undo.json"
	aclb set "$1" k_low 1
}

last_look() {
	local pool

	for pool in fast plain parts volumes tiered base; do
		aclb check "$ID-$pool"[01] >"$pool.left" 2>&1 || true
	done
	systemctl show -P Result aclb-shutdown >shutdown.result
	sync
}

was_stopped_cleanly() {
	assert_match "$(<"$1.left")" 'stopped cleanly' "how $1 was left"
	assert_fails grep -q crashed "$1.left"
	rm "$1.left"
}

install_packages() {
	dpkg -i /debs/*.deb
	# "dkms ldtarball" refuses a module that its package has added already.
	tar -C /run -xf /debs/built.tar.gz
	cp -r /run/dkms_main_tree/* /var/lib/dkms/dm-aclb/[0-9]*/
	dkms install "dm-aclb/$(aclb --version | cut -d' ' -f2)"
	assert_fails test -e /sys/module/dm_aclb
	dmsetup create bare --table "0 8192 aclb $ID-fast 1 $ID-spare"
	dmsetup remove --retry bare
	dd if=/dev/zero of=$ID-spare bs=1M count=1 conv=fsync status=none
}

fill_origins() {
	printf '%s\n' 'label: gpt' 'size=16M,name=one' 'size=16M' | sfdisk -q $ID-parts
	eventually $PATIENCE test -e $ID-parts-part2
	udevadm settle
	mke2fs -q -t ext4 -L one $ID-parts-part1
	mdadm -q --create /dev/md0 --run --level 1 --raid-devices 2 $ID-parts-part2 missing
	udevadm settle
	mdadm --stop /dev/md0
	udevadm settle
}

udev_does_not_interfere() {
	aclb add fast $ID-spare
	aclb remove fast $ID-spare
	aclb stop fast
	udevadm trigger --settle --action add --subsystem-match block
	systemctl start "aclb-assemble@$(uuid_of fast)"
	is_down fast
	origins_are_hidden
	aclb assemble --pool fast
}

# The disk shows the filesystem too, and the middle tier has data that the disk lacks.
make_tiers() {
	create base $ID-base $ID-base0
	create tiered /dev/mapper/base $ID-tiered0
	mke2fs -q -t ext4 -L tiered /dev/mapper/tiered
	aclb clean tiered
	aclb clean base
	add_to_fstab tiered /dev/mapper/tiered
	mount /dev/mapper/tiered /mnt/tiered
	head -c 2M /dev/urandom >/mnt/tiered/deep
	md5sum /mnt/tiered/deep >tiered.sums
	sync
	aclb clean tiered
}

tiers_are_whole() {
	is_whole tiered state=ok
	udevadm settle
	links_to /dev/disk/by-label/tiered /dev/mapper/tiered
	assert_match "$(dmsetup deps -o devname tiered)" '\(base\)'
	assert_match "$(dmsetup status base)" ' dirty_bytes=[1-9][0-9]{6}'
	assert_match "$(udevadm info /dev/mapper/base)" ID_FS_TYPE=aclb_origin
	assert_match "$(udevadm info /dev/mapper/tiered)" 'L: 201'
}

first() {
	# It would stop the pools at shutdown, and aclb's own unit is to be seen doing so.
	systemctl stop blk-availability
	install_packages
	fill_origins
	create fast $ID-fast $ID-fast{0,1}
	create plain "$(realpath /dev/disk/by-label/plain)" --dirty-copies 1 $ID-plain{0,1}
	create parts $ID-parts $ID-parts{0,1}
	pvcreate -q $ID-volumes
	create volumes $ID-volumes $ID-volumes0
	sed -i "s,^devices {,&\nglobal_filter = [ \"r|^$ID-volumes\$|\" ]," /etc/lvm/lvm.conf
	vgcreate -q vg /dev/mapper/volumes
	lvcreate -q -n lv -L 32M vg
	mke2fs -q -t ext4 -L lv /dev/vg/lv
	mke2fs -q -t ext4 -L fast /dev/mapper/fast
	# So that the origins show all of this too, and could be taken for the pools.
	aclb clean volumes
	aclb clean fast
	udev_does_not_interfere
	links_to /dev/disk/by-label/fast /dev/mapper/fast
	links_to /dev/disk/by-label/plain /dev/mapper/plain

	add_to_fstab fast /dev/mapper/fast
	add_to_fstab plain /dev/mapper/plain
	add_to_fstab volumes /dev/vg/lv
	make_tiers
	mount -a
	write_data first
	# No unit takes this down, and it is not a dm device.
	losetup --find --read-only /dev/mapper/parts
	echo @passed
	systemctl reboot
}

reordered() {
	local drop_in

	was_stopped_cleanly fast
	was_stopped_cleanly plain
	was_stopped_cleanly parts
	was_stopped_cleanly volumes
	was_stopped_cleanly tiered
	was_stopped_cleanly base
	assert_eq "$(<shutdown.result)" success "the result of aclb-shutdown.service"
	tiers_are_whole
	is_whole fast 'state=ok.* members=AA'
	is_whole plain 'state=ok.* members=AA'
	is_whole volumes state=ok
	eventually $PATIENCE test -e /dev/disk/by-label/twin
	origins_are_hidden
	assert_match "$(journalctl -b -1 -u aclb-shutdown)" 'Stopped fast'

	# Enough for the test to begin while it still waits, however slow the host is.
	drop_in=/etc/systemd/system/aclb-assemble@$(uuid_of fast).service.d
	mkdir "$drop_in"
	printf '[Service]\nEnvironment=WAIT=600\n' >"$drop_in/wait.conf"
	eventually $PATIENCE test -e /dev/mapper/parts
	head -c 1M /dev/urandom >parts.data
	dd if=parts.data of=/dev/mapper/parts bs=1M seek=40 conv=fsync status=none
	leave_trial volumes
	write_data second
	echo @passed
	echo @reset
}

# fast1 and base0 are late, and parts0 has died.
after_reset() {
	is_whole plain 'state=ok.* members=AA'
	is_whole volumes state=ok
	eventually $PATIENCE prints 0 aclb get volumes k_low
	assert_eq "$(systemctl show -P ActiveState "aclb-assemble@$(uuid_of fast)")" activating
	is_down fast
	origins_are_hidden
	echo @plug fast1
	is_whole fast 'state=ok.* members=AA'

	# Half of a pair, which the witness vouches for.
	eventually $PATIENCE test -e /dev/mapper/parts
	assert_match "$(dmsetup status parts)" 'state=degraded.* members=-A.* witness=1'
	dd if=/dev/mapper/parts bs=1M skip=40 count=1 status=none | cmp - parts.data

	eventually $PATIENCE has_said tiered 'is not running'
	is_down tiered
	echo @plug base0
	tiers_are_whole

	rm -r /etc/systemd/system/aclb-assemble@*.d
	# From here on, udev's rules alone keep LVM off the origin.
	sed -i '/^global_filter/d' /etc/lvm/lvm.conf
	echo @passed
	systemctl reboot
}

# The service's sandbox must leave it all that it needs.
daemon_tunes() {
	printf '%s\n' '[tenant db]' 'pool = plain' 'cgroup = /system.slice' 'hit_ratio = 90%' \
		>/etc/aclb.conf
	systemctl enable --now aclb-tune
	eventually $PATIENCE eval "dmsetup table plain | grep -F stream.db.cgroup"
	eventually $PATIENCE eval "aclb status plain | grep 'hits 90%'"
	sed -i s/90%/90/ /etc/aclb.conf
	assert_fails systemctl reload aclb-tune
	sed -i s/90/80%/ /etc/aclb.conf
	systemctl reload aclb-tune
	eventually $PATIENCE eval "aclb status plain | grep 'hits 80%'"
	leave_trial fast
	systemctl disable --now aclb-tune
	assert_eq "$(aclb get fast k_low)" 0 "k_low after the service has stopped"
	assert_eq "$(systemctl show -P Result -P NRestarts aclb-tune | sort | xargs)" '0 success'
	assert_fails eval "journalctl -u aclb-tune | grep -E 'denied|permitted|Read-only'"
}

rule_names_an_ssd() {
	echo 'SUBSYSTEM=="block", ATTR{serial}=="plain1", ENV{ACLB_SSD}="shelf1-bay4"' \
		>/etc/udev/rules.d/65-aclb-ssd.rules
	udevadm control --reload
	udevadm trigger --settle --subsystem-match block
	assert_match "$(aclb metrics)" 'aclb_ssd_requests_total\{[^}]*ssd="shelf1-bay4"'
}

# fast0 and plain0 are missing, and all the SSDs of parts, volumes and base.
with_losses() {
	was_stopped_cleanly fast
	was_stopped_cleanly volumes
	is_whole fast 'state=degraded.* members=-A'
	eventually $PATIENCE has_said plain 'only copy of dirty data'
	is_down plain
	is_down volumes
	is_down tiered
	origins_are_hidden
	echo @plug plain0
	is_whole plain 'state=ok.* members=AA'
	eventually $PATIENCE test -e /dev/disk/by-label/twin

	mkdir -p /var/lib/prometheus/node-exporter
	systemctl start aclb-metrics.timer
	eventually $PATIENCE grep -x 'aclb_pools 2' /var/lib/prometheus/node-exporter/aclb.prom
	systemctl start aclb-scrub.timer aclb-scrub.service
	assert_match "$(journalctl -b -u aclb-scrub)" 'Scrubbed fast: no damage.*Scrubbed plain: no damage'
	rule_names_an_ssd
	daemon_tunes

	aclb detach fast
	udevadm trigger --settle --action add --subsystem-match block
	assert_match "$(dmsetup table fast)" ' linear '
	md5sum -c fast.sums
	echo @passed
	echo @reset
}

take_step "$@"
