# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the pool offers no atomic writes, and refuses sectors above 4 KiB by name
# Needs: module:null_blk module:scsi_debug module:aclb-testdisk module:dm-aclb linux:6.15

disk=$(scsi_create atomic_wr=1)
assert_gt "$(<"/sys/block/$disk/queue/atomic_write_max_bytes")" 0 "what the disk offers"
td_create ssd 4M
dmsetup create low --table "0 16384 linear /dev/$disk 0"
dmsetup create high --table "0 16384 linear /dev/$disk 16384"
pool_create pool /dev/mapper/{low,high}
assert_eq "$(<"$(pool_sysfs pool)/../queue/atomic_write_max_bytes")" 0 "what the pool offers"
pool_remove pool

nullb_create coarse 8 blocksize=16384
assert_refused 'coarse has a sector size of 16384' pool_create pool /dev/coarse /dev/td-ssd
assert_refused 'coarse has a sector size of 16384' pool_create pool /dev/td-ssd /dev/coarse
