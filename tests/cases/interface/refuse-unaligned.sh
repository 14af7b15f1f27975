# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: I/O that is smaller than the pool's sectors, from an older device above, harms nothing
# Needs: program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb

td_create origin 4M
td_create ssd 4M logical=4096 physical=4096
dmsetup create pool --table '0 8192 linear /dev/td-origin 0'
dmsetup mknodes pool
dmsetup create above --table '0 8192 linear /dev/mapper/pool 0'
dmsetup mknodes above
pool_reload pool /dev/td-{origin,ssd} -- mode writeback sector_size 4096

sectors_write /dev/mapper/above 0 16 aa
assert_fails sectors_write /dev/mapper/above 1 8 bb
assert_fails sectors_write /dev/mapper/above 8 1 bb
assert_fails blkdiscard --force --zeroout --length 512 /dev/mapper/above
rig_is state=ok members=A dirty_bytes=8192
assert_sectors /dev/mapper/pool 0 16xaa
