# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: ext4 on LVM on dm-crypt on a pool keeps its files through a cut
# Needs: program:lvm program:mkfs.ext4 module:ext4 module:dm-crypt module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

KEY=$(printf '%02x' {1..32})

open_volume() {
	dmsetup create secret --table "0 $(blockdev --getsz /dev/mapper/pool) crypt \
		aes-xts-plain64 $KEY 0 /dev/mapper/pool 0 1 allow_discards"
	lvm_use /dev/mapper/secret
}

td_create origin 32M keep=0
td_create ssd0 6M keep=0
td_create ssd1 6M keep=0
pool_create pool /dev/td-{origin,ssd0,ssd1} -- mode writeback dirty_copies 2
open_volume
lvm vgcreate -s 1m above /dev/mapper/secret
lvm lvcreate -Zn -L 24m -n data above
mkfs.ext4 -q /dev/mapper/above-data
mkdir mnt
mount /dev/mapper/above-data mnt
head -c 7M /dev/urandom >expected
dd if=expected of=mnt/file bs=1M conv=fsync status=none
assert_gt "$(pool_status pool dirty_bytes)" 0 "dirty bytes at the cut"

td_cut
umount mnt
dmsetup remove above-data secret pool
td_restore
pool_create pool /dev/td-{origin,ssd0,ssd1}
open_volume
lvm vgchange -ay above
mount /dev/mapper/above-data mnt
fstrim mnt
cmp expected mnt/file
umount mnt
e2fsck -fn /dev/mapper/above-data
