# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb finds the drives under md and LVM, and refuses an LV of the pool itself
# Needs: module:aclb-testdisk module:dm-aclb module:raid1 program:aclb program:lvm program:mdadm
# Slow: yes

# copies SSD...: how many create would choose
copies() {
	aclb create pool --dry-run --force --origin /dev/td-origin --mode writeback "$@" |
		grep -o 'dirty_copies .' | cut -d' ' -f2
}

tool_disks 32M 32M 8M 4M
lvm_use /dev/td-ssd0
lvm vgcreate -s 1m lower /dev/td-ssd0
for name in a b; do
	lvm lvcreate -Zn -L 8m -n $name lower
done
assert_eq "$(copies /dev/mapper/lower-{a,b})" 1 "copies on two LVs"
MDADM_NO_UDEV=1 mdadm --create /dev/md0 --run --assume-clean --level=1 --raid-devices=2 \
	/dev/td-ssd1 /dev/mapper/lower-a
assert_eq "$(copies /dev/md0 /dev/mapper/lower-b)" 1 "copies on an array and a part of its drive"
assert_eq "$(copies /dev/md0 /dev/td-ssd2)" 2 "copies on an array and another drive"

aclb create pool --origin /dev/td-{origin,ssd2}
lvm_use /dev/mapper/pool
lvm vgcreate -s 1m above /dev/mapper/pool
lvm lvcreate -Zn -L 8m -n volume above
tool_refuses 'rests on the pool' aclb add pool /dev/mapper/above-volume
