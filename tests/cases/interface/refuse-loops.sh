# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a device that rests on the pool cannot be its member or origin
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0
dmsetup create volume --table "0 32768 linear $RIG_POOL 0"
dmsetup create above --table "0 8192 linear /dev/mapper/volume 24576"
assert_refused 'member 1 .* rests on this pool' \
	dmsetup reload pool --table "$(pool_table /dev/td-{origin,ssd0} /dev/mapper/above)"
dmsetup remove above
assert_refused 'origin .* rests on this pool' \
	dmsetup reload pool --table "$(pool_table /dev/mapper/volume /dev/td-ssd0) 2 accept_origin 1"
rig_put 0 8 conv=fsync
rig_check 0 8
