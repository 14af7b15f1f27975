# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a fetch of several blocks stores nothing stale, survives a bad neighbour, and stops at the end
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin $((64 * 1048576 + 1536))
td_create ssd 32M
pool_create pool /dev/td-{origin,ssd} -- mode writearound prefetch_threshold 0
dd if=$POOL of=/dev/null bs=64k count=40 iflag=direct status=none

sectors_write /dev/td-origin 19456 2048 11
td_set origin hold_done=read@20480+8
sectors_read $POOL 20480 8 &
td_wait_held origin
sectors_write $POOL 20736 8 22
sectors_write $POOL 20224 8 33
td_release origin
wait
assert_cached $POOL 20608 128x11
assert_sectors $POOL 20736 "8x22 120x11"
assert_sectors $POOL 20224 "8x33 120x11"

sectors_write /dev/td-origin 40960 8 44
td_set origin fail=read@41300+1
assert_sectors $POOL 40960 8x44
assert_cached $POOL 40960 8x44
td_set origin fail=none

sectors_write /dev/td-origin 131072 3 55
sectors_read $POOL 130816 8
assert_cached $POOL 131072 3x55
