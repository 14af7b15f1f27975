# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a reload reads the members again if a device has changed behind the pool's back
# Needs: module:aclb-testdisk module:dm-aclb

load() {
	dmsetup load pool --table "$(rig_table "$@")"
}

write_origin() {
	RIG_POOL=/dev/td-origin rig_put 0 1024 conv=fsync
}

# slice NAME DISK MIB_FROM: make it, or point it elsewhere.
slice() {
	[[ -e /dev/mapper/$1 ]] || dmsetup create "$1" --notable
	dmsetup load "$1" --table "0 8192 linear /dev/td-$2 $(($3 * 2048))"
	dmsetup resume "$1"
}

# The origin is written during a suspend, before and after the table is loaded.
rig_new 01
rig_check 0 2048
dmsetup suspend pool
write_origin
rig_reload 01
assert_logged 'origin has changed: dropping the clean copies'
rig_check 0 2048
load 01
dmsetup suspend pool
write_origin
dmsetup resume pool
rig_check 0 2048

# The table that the pool paused for never comes.
rig_put 1500 20
load 01
dmsetup suspend pool
dmsetup clear pool
dmsetup resume pool
rig_put 1600 20
load 01
dmsetup suspend pool
rig_crash
rig_start 01
rig_is dirty_bytes=$((40 * 512))
rig_check 0 2048

# A member goes back to an older image of itself.
rig_new 01 mode writethrough
dd if=/dev/td-ssd1 of=older bs=1M iflag=direct status=none
rig_check 0 2048
dmsetup suspend pool
dd if=older of=/dev/td-ssd1 bs=1M oflag=direct conv=fsync status=none
rig_reload 01
rig_check 0 2048

# Two members change devices, and then one moves to the other's drive.
rig_stop
td_destroy ssd0 ssd1
td_create ssd0 8M
td_create ssd1 8M
slice a ssd0 0
slice b ssd1 0
layout=(/dev/td-origin /dev/mapper/{a,b})
pool_create pool "${layout[@]}" -- mode writeback dirty_copies 2 dirty_low 100 dirty_high 100
rig_put 4096 256
rig_check 0 2048
dmsetup load pool --table "$(pool_table "${layout[@]}")"
dmsetup suspend pool
slice a ssd1 0
slice b ssd0 0
dmsetup resume pool
rig_check 0 4352

rig_awaits lone_bytes=0 warming_bytes=0
dmsetup suspend pool
dd if=/dev/td-ssd0 of=/dev/td-ssd1 bs=4M count=1 seek=1 {i,o}flag=direct status=none
slice b ssd1 4
pool_reload pool "${layout[@]}"
rig_awaits drives=1 dirty_bytes=0 lone_bytes=0
rig_check_origin 4096 256
