# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb replace takes a working, failed or missing SSD, in either format, and can be run again
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xz
# Timeout: 300
# Slow: yes

has_members() {
	assert_eq "$(for i in 0 1; do
		basename "$(readlink "/sys/dev/block/$(dmsetup table pool | cut -d' ' -f$((6 + i)))")"
	done | xargs)" "td-$1 td-$2" "the members"
	rig_is state=ok members=AA
}

replace_each_kind() {
	td_create new0 4M
	td_create new1 4M
	read_uncached /dev/mapper/pool >contents
	echo data | dd of=/dev/td-new1 conv=fsync status=none
	tool_refuses 'force erases it' aclb replace pool 0 /dev/td-new1
	tool_refuses 'not a member' aclb replace pool /dev/td-new{0,1}
	tool_refuses 'a member of pool already' aclb replace pool /dev/td-ssd{0,1}
	tool_refuses 'a member of pool already' aclb replace pool /dev/td-ssd{0,0}
	rig_is members=AA

	aclb replace pool --erase 0 /dev/td-new0
	has_members ssd1 new0
	assert_sectors /dev/td-ssd0 0 "$(blockdev --getsz /dev/td-ssd0)x00"
	# The index is now another's.
	tool_refuses 'a member of pool already' aclb replace pool 0 /dev/td-new0

	rig_clean
	pool_message pool member 0 fail
	aclb replace pool --force /dev/td-{ssd1,new1}
	has_members new0 new1

	rig_stop
	pool_create pool /dev/td-origin - /dev/td-new1
	aclb replace pool 0 /dev/td-ssd0
	has_members new1 ssd0
	assert_same_data contents /dev/mapper/pool
}

tool_pool 0 1
rig_put 0 2048 conv=fsync
replace_each_kind

note "An interrupted one."
rig_put 0 2048 conv=fsync
td_set ssd1 "hold=write@$RIG_DATA_SECTOR+4096"
aclb replace pool /dev/td-{new1,ssd1} &
rig_awaits members=DAA
kill $!
assert_fails wait $!
td_release ssd1
aclb replace pool /dev/td-{new1,ssd1}
has_members ssd0 ssd1
rig_check
rig_stop

note "Format 1"
td_destroy_all
rm -r /etc/aclb/pools
tar -xf "$TESTS/fixtures/format-1.tar.xz"
for disk in origin ssd0 ssd1; do
	td_create $disk "$(stat -c %s stopped/$disk)"
	dd if=stopped/$disk of=/dev/td-$disk bs=64k oflag=direct conv=sparse,fsync status=none
done
aclb assemble --origin /dev/td-{origin,ssd0,ssd1}
replace_each_kind
td_set ssd0 size=16M
tool_refuses 'aclb upgrade pool' aclb resize pool
td_set origin size=32M
aclb resize pool
assert_eq "$(blockdev --getsize64 /dev/mapper/pool)" $((32 << 20)) "the size"
rig_is format=1 members=AA
