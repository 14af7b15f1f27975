# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a reader or writer that changes its buffer cannot make a copy differ from the origin
# Needs: program:xfs_io program:python3 module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 256 11
pool_create pool /dev/td-{origin,ssd}

buffer_set aa
hold_member_data pool 0 ssd
buffer_transfer preadv 0
td_wait_held ssd
buffer_set bb
td_release ssd
assert_cached $POOL 0 128x11

# The origin has taken the data, and the member has not, when the buffer changes.
hold_member_data pool 0 ssd
td_set origin hold_done=write
buffer_transfer pwritev 65536 &
writer=$!
td_wait_held ssd
td_wait_held origin
buffer_set cc
td_release ssd
td_release origin
wait $writer
assert_sectors /dev/td-origin 128 128xbb
assert_cached $POOL 128 128xbb
