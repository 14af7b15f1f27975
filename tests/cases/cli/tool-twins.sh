# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a volume never starts on a disk that may be another's, and is found as a lower tier
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq
# Slow: yes

note "Two copies of one image, of which one is missing."
fleet_disks a b c
cp a.model b.model
dd if=b.model of=/dev/td-b bs=32k count=1 oflag=direct conv=fsync status=none
aclb create pool --mode writeback /dev/td-ssd{0,1}
rig_marks 100 100
for name in a b c; do
	aclb attach pool /dev/td-$name --name $name
done
fleet_dirty a b c
aclb stop pool
fleet_reboot
rig_kill a
assert_match "$(aclb assemble 2>&1)" "a stays absent.*td-b could be its origin, but also another"
assert_eq "$(fleet_show '[.volumes[].state]')" '["absent","absent","running"]'
tool_refuses 'td-b may be the origin of the absent volume' aclb attach pool /dev/td-b
aclb attach pool /dev/td-b --name b
rig_mend a
aclb assemble
fleet_check a b c

note "After a crash, data that fits in part is enough if no other volume's does."
aclb destroy pool
td_destroy_all
fleet_disks a b
dd if=a.model of=/dev/td-a bs=4k count=1 seek=256 oflag=direct conv=fsync status=none
aclb create pool /dev/td-ssd{0,1}
aclb attach pool /dev/td-a --name a
aclb attach pool /dev/td-b --name b
dd if=/dev/zero of=/dev/mapper/a bs=4k count=1 seek=256 oflag=direct conv=fsync status=none
fleet_crash
fleet_reboot
rig_kill b
aclb assemble
fleet_check a
rig_mend b

note "A pool on a volume starts after it, and is detached before it."
td_create ssd2 4M
aclb create upper --origin /dev/mapper/a --mode writeback /dev/td-ssd2
tool_refuses 'a: it is the origin of the pool upper' aclb stop pool
tool_refuses 'origin of the pool upper' aclb detach a
aclb stop --all
tool_refuses 'origin of the stopped pool' aclb destroy pool
aclb assemble
assert_match "$(dmsetup deps -o devname upper)" '\(a\)'
