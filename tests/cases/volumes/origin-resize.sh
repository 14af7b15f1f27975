# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the origin grows under load, and does not shrink below dirty data
# Needs: program:fio module:aclb-testdisk module:dm-aclb

# Not a whole number of blocks.
GROWN=40003

RIG_SSD_SIZE=8M rig_new 01
rig_put 3 2000
rig_load_start
td_set origin size=$((GROWN * 512))
RIG_SECTORS=$GROWN rig_reload 01
assert_eq "$(blockdev --getsz /dev/mapper/pool)" $GROWN "sectors"
rig_put $((GROWN - 200)) 200

rig_load_busy
rig_refuses 'cannot shrink' rig_reload 01
rig_load_stop
rig_stop
RIG_SECTORS=$((GROWN - 1)) rig_stays_down "cannot shrink below dirty data.* $GROWN" 01

RIG_SECTORS=$GROWN rig_start 01
rig_check $((GROWN - 200)) 200
pool_set pool mode writethrough
rig_clean
rig_check_origin $((GROWN - 200)) 200
rig_reload 01
assert_eq "$(blockdev --getsz /dev/mapper/pool)" 32768 "sectors, once clean"
rig_check
rig_load_check
