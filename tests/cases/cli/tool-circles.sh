# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb refuses an SSD that rests on the pool, its origin or another of its SSDs
# Needs: module:aclb-testdisk module:dm-aclb module:loop program:aclb program:mkfs.ext4
# Timeout: 180
# Slow: yes

# refuses_to_add REGEX DEVICE
refuses_to_add() {
	local before

	sums_rest
	before=$(td_changes /dev/td-*)
	tool_refuses "$1" aclb add pool --force "$2"
	assert_eq "$(dmsetup info -c --noheadings -o attr pool)" L--w "the pool's attributes"
	assert_eq "$(td_changes /dev/td-*)" "$before" "writes, by the refusal"
}

tool_disks 32M 4M 4M
on_origin=$(losetup --show -f /dev/td-origin)
on_ssd=$(losetup --show -f /dev/td-ssd0)
create=(aclb create pool --force --origin)
tool_refuses "$on_origin rests on the origin" "${create[@]}" /dev/td-origin "$on_origin"
tool_refuses 'origin rests on /dev/td-ssd0' "${create[@]}" "$on_ssd" /dev/td-ssd0
tool_refuses "$on_ssd rests on /dev/td-ssd0" "${create[@]}" /dev/td-origin "$on_ssd" /dev/td-ssd0

aclb create pool --origin /dev/td-{origin,ssd0}
refuses_to_add 'rests on the origin' "$on_origin"
refuses_to_add 'rests on /dev/td-ssd0' "$on_ssd"
refuses_to_add 'is the pool' /dev/mapper/pool
dmsetup create volume --table '0 32768 linear /dev/mapper/pool 0'
refuses_to_add 'volume rests on the pool' /dev/mapper/volume
aclb create upper --origin /dev/mapper/volume /dev/td-ssd1
refuses_to_add 'upper rests on the pool' /dev/mapper/upper

mkfs.ext4 -q -E lazy_itable_init=0 /dev/mapper/upper
mkdir mnt
mount /dev/mapper/upper mnt
truncate -s 4M mnt/file
on_file=$(losetup --show -f mnt/file)
defer losetup -d "$on_file"
mount -o remount,noatime mnt
sync
refuses_to_add "$on_file rests on the pool" "$on_file"
