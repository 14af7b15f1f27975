# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the recipe for md RAID below keeps dirty data through a new disk, growth and a cut
# Needs: module:aclb-testdisk module:dm-aclb module:raid1 module:ext4
# Needs: program:aclb program:mdadm program:mkfs.ext4 program:resize2fs
# Timeout: 300
# Slow: yes

export MDADM_NO_UDEV=1

recipe_disks sda=18M sdb=18M sdc=18M nvme0n1=8M nvme1n1=8M
mdadm --create /dev/md0 --run --assume-clean --level=1 --raid-devices=2 /dev/sd{a,b}
recipe_mkfs /dev/md0
recipe_write
manual_try stacking 'aclb create fast --mode'
manual_try stacking 'aclb attach fast /dev/md0'
recipe_dirty data /dev/md0

manual_try stacking '--fail'
eventually 60 prints 0 cat /sys/block/md0/md/degraded
eventually 60 prints idle cat /sys/block/md0/md/sync_action
td_set sda size=30M
td_set sdc size=30M
manual_try stacking '--grow'
assert_gt "$(stat -f -c %b /srv)" $((18 << 8)) "the filesystem's blocks"
recipe_dirty data /dev/md0

# The array must be gone before the power returns, or it would record the errors of the cut.
td_cut
umount /srv
dmsetup remove data fast
mdadm --stop /dev/md0
td_restore
mdadm --assemble /dev/md0 /dev/sd{a,c}
aclb assemble
mount /dev/mapper/data /srv
recipe_check
