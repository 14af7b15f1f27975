# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb pin finds a file on XFS and btrfs, and through linear tables and dm-crypt
# Needs: module:aclb-testdisk module:dm-aclb module:xfs module:btrfs module:dm-crypt
# Needs: program:aclb program:mkfs.xfs program:mkfs.btrfs program:mkfs.ext4 program:fio
# Slow: yes
# Timeout: 400

VOLUME=/dev/mapper/pool

read_file() {
	dd if=mnt/folder/file bs=1M iflag=direct status=none | cmp - noise
}

# check DEVICE MOUNT_OPTIONS MKFS...
check() {
	"${@:3}" "$1"
	mount -o "noatime$2" "$1" mnt
	mkdir mnt/folder
	cp noise mnt/folder/file
	sync
	aclb pin mnt/folder
	assert_between "$(pool_status pool pinned_bytes)" $((1 << 17)) $((6 << 20)) "what is pinned"
	pins_churn $VOLUME 700 30
	echo 1 >/proc/sys/vm/drop_caches
	misses=$(td_count origin sectors_read)
	read_file
	assert_le $(($(td_count origin sectors_read) - misses)) "${SLACK:-0}" "sectors read on $3"
	aclb unpin mnt/folder
	rig_is pinned_bytes=0
	umount mnt
}

tool_disks 800M 16M
aclb create pool --origin /dev/td-origin --mode writearound /dev/td-ssd0
aclb set pool write_price 0
seq 1000000 1262143 >noise
mkdir mnt

dmsetup create upper <<-END
	0 16384 linear $VOLUME 1200007
	16384 700000 linear $VOLUME 2055
END
check /dev/mapper/upper '' mkfs.xfs -qfK
note "Nodes of btrfs's trees, with the file's checksums, may have to be read again."
SLACK=512 check /dev/mapper/upper '' mkfs.btrfs -qfK -d dup
SLACK=512 check /dev/mapper/upper ,compress-force=zlib mkfs.btrfs -qfK
dmsetup create secret --table "0 65536 crypt cipher_null-ecb - 5 /dev/mapper/upper 12001"
check /dev/mapper/secret '' mkfs.ext4 -qF -b 4096 -E nodiscard,lazy_itable_init=0

dmsetup create stripes --table "0 8192 striped 2 128 $VOLUME 0 $VOLUME 8192"
tool_refuses 'is on /dev/mapper/stripes, which is no cached volume' aclb warm /dev/mapper/stripes
