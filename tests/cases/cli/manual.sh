# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the manual's examples do what it says, when run as they are printed
# Needs: program:aclb program:aclb-sim program:jq program:xz program:mkfs.ext4 module:ext4
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

DISKS=(sda sdb sdc nvme0n1 nvme1n1 nvme2n1)

blank_ssds() {
	local disk

	for disk in "${DISKS[@]:1}"; do
		td_erase "$disk"
	done
}

# fill DEVICE: write a new file into its filesystem.
fill() {
	mount "$1" /srv
	head -c 1M /dev/urandom >/srv/file
	md5sum /srv/file >sum
	umount /srv
}

is_filled() {
	mountpoint -q /srv || mount "$1" /srv
	md5sum -c sum
	umount /srv
}

stack() {
	blank_ssds
	manual_try tiers 'aclb create lower'
	fill /dev/mapper/upper
}

for disk in "${DISKS[@]}"; do
	manual_disk "$disk" "$([[ $disk == sda ]] && echo 64M || echo 16M)"
done
mkdir -p /srv
mkfs.ext4 -q /dev/sda

manual_try creating 'aclb create'
fill /dev/mapper/fast
manual_try ssds 'aclb add'
assert_eq "$(pool_status fast members)" AA "members"
manual_try ssds 'aclb replace'
aclb add fast /dev/nvme1n1
manual_try placement 'dmsetup message'
assert_eq "$(pool_get fast members/2/endurance_gb)" 600000 "the endurance"
td_set sda size=2G
manual_try resizing 'aclb resize'
assert_eq "$(blockdev --getsize64 /dev/mapper/fast)" $((2 << 30)) "the new size"
is_filled /dev/mapper/fast

mkdir -p /sys/fs/cgroup/system.slice/postgresql.service
defer rm -f /etc/aclb.conf
for page in tenants tuning; do
	manual_example $page '[tenant db]' >/etc/aclb.conf
	assert_match "$(aclb tune --check)" postgresql "the configuration"
done
aclb detach fast
dmsetup remove fast

blank_ssds
for disk in nvme0n1 nvme1n1; do
	td_set $disk size=3G
done
manual_try creating 'aclb create'
manual_try tenants 'aclb set fast stream.db'
assert_eq "$(pool_get fast streams/db/partition_mib)" 4096 "the partition"
fill /dev/mapper/fast
aclb stop fast
manual_try recovering 'aclb recover'
is_filled /dev/sda
rm -r /etc/aclb/pools
for disk in nvme0n1 nvme1n1; do
	td_set $disk size=8M
done

stack
manual_try tiers 'aclb detach'
is_filled /dev/mapper/upper
dmsetup remove upper lower
is_filled /dev/sda

stack
manual_try tiers 'aclb stop --all'
is_filled /dev/mapper/upper
aclb detach upper
dmsetup remove upper
rm -r /etc/aclb/pools

stack
aclb stop --all
aclb assemble --pool lower
manual_try tiers '/dev/mapper/lower /dev/nvme0n1'
is_filled /dev/mapper/lower
aclb assemble --pool upper
fill /dev/mapper/upper
aclb stop --all
manual_try tiers $'/dev/sdc\n\taclb recover'
is_filled /dev/sda

for ((row = 0; row < 200; row++)); do
	echo "$((128166372000000000 + row * 1000000)),web,0,Read,$((row % 50 << 20)),4096,0"
done | tee web.csv mail.csv db.csv | xz >db.csv.xz
assert_eq "$(manual_try simulator xzcat | tail -n 1)" 0.75 "the hit ratio"
assert_match "$(<web.html)" '<svg' "the report"
assert_match "$(manual_try simulator 'aclb-sim --ssd')" 'SSD 2 ' "the members"
assert_match "$(manual_try simulator block_kib=64,256)" 'block_kib=256' "the runs"
