# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a writer that changes its buffer cannot make a member with protection information fail
# Needs: program:xfs_io program:python3 module:scsi_debug module:aclb-testdisk module:dm-aclb
# Slow: yes

disk=$(scsi_create dif=1 dix=1 guard=1)
[[ -d /sys/block/$disk/integrity ]] || skip "the kernel has no block integrity"
td_create origin 4M
pool_create pool /dev/td-origin "/dev/$disk" -- mode writeback dirty_copies 1

# Behind another request, the write waits with its checksum made.
echo 1 >"/sys/block/$disk/device/queue_depth"
buffer_set aa
echo 250 >/sys/bus/pseudo/drivers/scsi_debug/delay
xfs_io -rd -c 'pread -q 0 4k' -c 'pread -q 0 4k' "/dev/$disk" &
buffer_transfer pwritev 65536 &
writer=$!
for ((byte = 0; byte < 1000; byte++)); do
	rig_ended $writer && break
	buffer_set "$(printf %x $((byte % 256)))"
done
wait
eventually 30 eval 'echo 0 >/sys/bus/pseudo/drivers/scsi_debug/delay'
rig_is state=ok members=A dirty_bytes=65536
