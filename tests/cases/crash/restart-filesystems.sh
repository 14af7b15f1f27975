# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: ext4 and XFS keep their files and check clean through a restart
# Needs: program:mkfs.ext4 program:mkfs.xfs module:ext4 module:xfs module:aclb-testdisk module:dm-aclb
# Timeout: 300

POOL=/dev/mapper/pool

# restart FILESYSTEM MODE CHECKER...
restart() {
	# mkfs.xfs wants 300 MiB.
	td_create origin 320M completion=mixed
	td_create ssd0 2M completion=mixed
	td_create ssd1 3M latency_us=100 completion=mixed
	pool_create pool /dev/td-{origin,ssd0,ssd1} -- mode "$2"
	"mkfs.$1" -q $POOL
	mount -t "$1" $POOL mnt
	cp -r files mnt
	umount mnt
	pool_remove pool

	pool_create pool /dev/td-{origin,ssd1,ssd0}
	assert_gt "$(pool_status pool used_bytes)" 0 "bytes cached after the restart"
	"${@:3}" $POOL
	mount -t "$1" $POOL mnt
	diff -r files mnt/files
	umount mnt
	pool_remove pool
	td_destroy_all
}

mkdir mnt files
head -c 4M /dev/urandom | split -b 100001 - files/
restart ext4 writethrough e2fsck -fn
restart xfs writeback xfs_repair -n
