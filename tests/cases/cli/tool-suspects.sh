# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an origin with no serial number stays hidden all the while that its pool is starting
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

role_of() {
	aclb udev "/dev/td-$1" | sed -n 's/^ACLB_ROLE=//p'
}

td_create origin 16M
td_create twin 16M
td_create ssd 4M
aclb create pool --origin /dev/td-origin /dev/td-ssd
table=$(dmsetup table pool)
aclb stop pool
assert_eq "$(role_of origin),$(role_of twin)" origin, "roles, once the origin has been found"
sed -i 's/^origin = boot:/&earlier/' /etc/aclb/pools/*
assert_eq "$(role_of origin),$(role_of twin)" suspect,suspect "roles in the next boot"

# What "aclb assemble" does before it saves the record.
dmsetup create pool --notable
dmsetup load pool --table "$table"
assert_eq "$(role_of origin)" suspect "the role under a loaded table"
dmsetup resume pool
assert_eq "$(role_of origin)" suspect "the role under a running pool"

dmsetup create plain --table '0 8 linear /dev/td-twin 0'
dmsetup create volume --uuid LVM-volume --table '0 8 linear /dev/td-twin 8'
dmsetup create other --table '0 8 linear /dev/td-twin 16'
dmsetup suspend volume
assert_eq "$(role_of twin)" '' "the role of a disk that the system uses"
