# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: mirrors go to different drives, whatever is stacked on them
# Needs: module:aclb-testdisk module:dm-aclb

# slice NAME DEVICE MIB_FROM MIB
slice() {
	dmsetup create "$1" --table "0 $(($4 * 2048)) linear $2 $(($3 * 2048))"
}

start() {
	pool_create pool /dev/td-origin "$@" -- mode writeback dirty_copies 2 dirty_low 100 \
		dirty_high 100 placement round-robin
}

td_create origin 16M keep=0
td_create ssd0 16M keep=0
td_create ssd1 8M keep=0
rig_seed
slice a /dev/td-ssd0 0 4
slice half /dev/td-ssd0 8 8
slice b /dev/mapper/half 0 4
slice c /dev/td-ssd1 0 4

start /dev/mapper/{a,b}
rig_put 0 8
rig_is state=degraded drives=1 write_back=0 dirty_bytes=0
pool_set pool dirty_copies 1
rig_put 0 1024
rig_is state=ok write_back=1 lone_bytes=$((1024 * 512))
rig_stop

# The data that is there gets its mirror on the new drive, and so does new data.
start /dev/mapper/{a,b,c}
assert_eq "$(pool_get pool members/1/drive) $(pool_get pool members/2/drive)" "0 2" "drives"
rig_awaits state=ok drives=2 lone_bytes=0
rig_put 1024 1024 conv=fsync
rig_is dirty_bytes=$((2048 * 512)) lone_bytes=0
assert_eq "$(pool_get pool members/2/held_bytes)" $((2048 * 512)) "dirty data on the other drive"

# The shared drive dies in a power cut.
rig_crash
start - - /dev/mapper/c
rig_check 0 2048
rig_stop

# It dies while the pool runs.
td_erase ssd0
td_erase ssd1
start /dev/mapper/{a,b,c}
rig_put 0 2048
rig_kill ssd0
rig_flush
rig_is state=degraded members=FFA lost_bytes=0
rig_check 0 2048
