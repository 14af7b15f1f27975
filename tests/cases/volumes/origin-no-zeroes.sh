# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: zeroing works on an origin that offers WRITE SAME and then rejects it
# Needs: program:xfs_io program:blkdiscard module:scsi_debug module:aclb-testdisk module:dm-aclb
# Needs: linux:6.7

disk=$(scsi_create)
td_create ssd 4M
pool_create pool "/dev/$disk" /dev/td-ssd -- mode writeback
sectors_write /dev/mapper/pool 0 256 aa
assert_gt "$(</sys/block/"$disk"/queue/write_zeroes_max_bytes)" 0 "what the origin offers"

# Both lengths of the command end in "illegal request: invalid operation code".
for opcode in 0x41 0x93; do
	echo "2 1 $opcode 0 0 0x2 0x5 0x20 0" | tee /sys/kernel/debug/scsi_debug/*:*:*:*/error
done
blkdiscard --force --zeroout --length 64k /dev/mapper/pool
assert_eq "$(</sys/block/"$disk"/queue/write_zeroes_max_bytes)" 0 "what it offers now"
assert_sectors /dev/mapper/pool 0 128x00 128xaa
