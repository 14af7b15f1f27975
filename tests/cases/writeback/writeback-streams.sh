# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a long sequential write takes room only up to dirty_high, and leaves the rest
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01 dirty_low 60 dirty_high 60 spill_wait 0
td_set origin hold=flush
dd if=noise of=model bs=1M count=8 conv=notrunc status=none
dd if=model of="$RIG_POOL" bs=1M oflag=direct status=none
size=$(pool_status pool size_bytes) held=$(pool_status pool used_bytes)
assert_gt $((held * 100 / size)) 55 "percent of the pool that it took"
assert_lt $((held * 100 / size)) 80 "percent of the pool that it took"
td_release origin
rig_check
