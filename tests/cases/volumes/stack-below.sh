# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool works on md RAID, with an LVM volume and an NVMe drive as its members
# Needs: program:lvm program:mdadm program:fio program:addpart module:raid1
# Needs: module:nvme module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

POOL=/dev/mapper/pool
LAYOUT=(/dev/md0 /dev/mapper/below-cache /dev/nvme0n1p1)

td_create left 24M latency_us=200 keep=0
td_create right 24M latency_us=200 keep=0
td_create ssd 12M keep=0
MDADM_NO_UDEV=1 mdadm --create /dev/md0 --run --assume-clean --level=1 --raid-devices=2 \
	/dev/td-{left,right}
lvm_use /dev/td-ssd
lvm vgcreate -s 1m below /dev/td-ssd
lvm lvcreate -Zn -L 6m -n cache below

modprobe nvme
defer eval 'rmmod nvme || true'
eventually 30 test -b /dev/nvme0n1
assert_match "$(</sys/block/nvme0n1/device/serial)" ^aclb-test "the drive's serial number"
addpart /dev/nvme0n1 1 0 12288
defer delpart /dev/nvme0n1 1
# The drive outlasts the case, and later ones would find a member on it.
defer dd if=/dev/zero of=/dev/nvme0n1p1 bs=1M count=6 oflag=direct status=none

pool_create pool "${LAYOUT[@]}" -- mode writeback dirty_copies 2
defer dmsetup remove pool
fio_verify $POOL --size=12m
for member in 0 1; do
	assert_gt "$(pool_get pool members/$member/reads)" 0 "reads of member $member"
done

# What happens to the devices below is none of the pool's concern.
fio_verify $POOL --size=12m --randseed=2 &
mdadm /dev/md0 --fail /dev/td-left
lvm lvextend -L +2m below/cache
wait $!
rig_is state=ok members=AA

pool_remove pool
pool_create pool "${LAYOUT[@]}"
fio_check $POOL --size=12m --randseed=2
rig_clean
fio_check /dev/md0 --size=12m --randseed=2
