# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool does without a witness where one cannot be, or must not be, and says so
# Needs: module:aclb-testdisk module:dm-aclb module:loop program:aclb program:mkfs.ext4
# Slow: yes

# lacks_witness REGEX
lacks_witness() {
	rig_is witness=0
	aclb status >shown
	views_is_plain shown
	views_shows shown "Witness none: $1" 'a crash leaves it cold'
}

has_no_file() {
	assert_fails compgen -G '/etc/aclb/pools/*.witness'
}

tool_disks 16M 4M 4M
td_create host 16M
dmsetup create root --table '0 16384 linear /dev/td-host 0'
dmsetup create beside --table '0 16384 linear /dev/td-host 16384'
mkfs.ext4 -q /dev/mapper/root
mkdir -p /etc/aclb
mount /dev/mapper/root /etc/aclb
defer umount --lazy /etc/aclb
aclb create pool --origin /dev/td-origin /dev/td-ssd0
rig_is witness=1
assert_fails grep Witness <(aclb status)

aclb add pool /dev/mapper/beside
lacks_witness '/etc is on the drive of one of the SSDs'
has_no_file
aclb remove pool /dev/mapper/beside
rig_is witness=1

aclb attach pool /dev/mapper/root --in-place
lacks_witness '/etc is cached by this pool'
has_no_file
aclb detach root
aclb stop pool
aclb assemble
rig_is witness=1
aclb stop pool

mv /dev/loop-control /dev/loop-aside
defer cp -an /dev/loop-aside /dev/loop-control
aclb assemble
lacks_witness 'there is no loop driver'
has_no_file
cp -a /dev/loop-aside /dev/loop-control
aclb stop pool

mount -o remount,ro /etc/aclb
aclb assemble
lacks_witness '/etc is read-only'
