# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb attach refuses by name what cannot be an origin, and knows an absent volume's
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq
# Needs: program:mkfs.ext4 program:losetup module:loop
# Slow: yes

# A running pool may write to its SSDs at any time.
state() {
	td_changes a b spare
	dmsetup table
}

refuses() {
	local before

	before=$(state)
	tool_refuses "$1" aclb attach "${@:2}"
	assert_eq "$(state)" "$before" "the origins and the tables, after a refusal"
}

fleet_pool a b
assert_eq "$(aclb get pool dirty_copies)" 2
assert_eq "$(fleet_role /dev/mapper/pool),$(fleet_role /dev/td-a)" pool,origin
assert_match "$(aclb udev /dev/td-ssd0)" "=member.*ACLB_UUID=$(fleet_show .uuid).ACLB_LABEL=pool"
td_create spare 8M
td_create big 4M logical=4096 physical=4096
mkfs.ext4 -q /dev/td-spare
mkdir mnt

refuses 'td-a is the origin of a already' pool /dev/td-a --name again
refuses 'td-ssd1 is a member of the pool pool' pool /dev/td-ssd1
refuses 'mapper/b is a volume of pool' pool /dev/mapper/b
refuses 'is the pool itself' pool /dev/mapper/pool
refuses 'a is a volume; its pool is pool' a /dev/td-spare
refuses 'device called /dev/mapper/b already' pool /dev/td-spare --name b
refuses 'cannot name a volume' pool /dev/td-spare --name 'two words'
refuses 'must be writethrough' pool /dev/td-spare --mode fast
refuses 'No such file' pool /dev/td-none
refuses "below the origin's" pool /dev/td-big --sector-size 512
for under in /dev/mapper/a /dev/td-a /dev/td-ssd0; do
	loop=$(losetup --find --show $under)
	refuses "$loop rests on $under" pool "$loop"
	losetup -d "$loop"
done
mount /dev/td-spare mnt
tool_refuses "is mounted on $PWD/mnt" aclb attach pool /dev/td-spare
umount mnt

note "Sectors never grow unasked."
aclb create coarse /dev/td-big
refuses '--sector-size 4096 allows it' coarse /dev/td-spare
aclb attach coarse /dev/td-spare --sector-size 4096 --mode writearound
assert_eq "$(blockdev --getss /dev/mapper/coarse-td-spare)" 4096
assert_eq "$(aclb get coarse-td-spare)" 'mode = writearound'
aclb set coarse-td-spare mode writethrough
assert_eq "$(aclb get /dev/mapper/coarse-td-spare mode)" writethrough
tool_refuses "other settings are its pool's, coarse" aclb set coarse-td-spare dirty_low 1
aclb detach coarse-td-spare

note "An absent volume's origin is its own, and no other disk is."
fleet_dirty a b
assert_match "$(aclb stop a)" 'Stopped a.*64.0 KiB that the origin lacks'
aclb assemble --unattended
assert_eq "$(fleet_field a state)" absent "a stopped volume, after udev's assembly"
refuses 'td-a is the origin of a already' pool /dev/td-a --name new
refuses 'may hold dirty data for it' coarse /dev/td-a --sector-size 4096
refuses 'its origin is /dev/td-a' pool /dev/td-spare --name a
refuses 'the pool pool has a volume called a' coarse /dev/td-spare --name a
tool_refuses 'a is absent, so its 64.0 KiB' aclb clean pool
fleet_check_origin b
assert_match "$(aclb attach pool /dev/td-a)" 'Brought back /dev/mapper/a.*64.0 KiB of dirty'
fleet_check a

note "One that was written on its own needs the operator's word."
aclb stop a
printf changed | dd of=a.model conv=notrunc status=none
dd if=a.model of=/dev/td-a bs=4k count=1 oflag=direct conv=fsync status=none
tool_refuses 'cannot start a: .*written' aclb assemble
aclb attach pool /dev/td-a --name a --accept-origin
aclb clean a
fleet_check_origin a
