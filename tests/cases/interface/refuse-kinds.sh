# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a zoned or read-only device is refused, and no SSD is erased on the way
# Needs: program:aclb module:null_blk module:aclb-testdisk module:dm-aclb

tool_disks 4M 4M 4M
nullb_create zoned 16 discard=0 zoned=1 zone_size=4
blockdev --setro /dev/td-ssd1

assert_refused 'zoned is zoned' pool_create pool /dev/td-origin /dev/zoned
assert_refused 'zoned is zoned' pool_create pool /dev/zoned /dev/td-ssd0

create=(aclb create pool --force --origin)
tool_refuses 'zoned is zoned' "${create[@]}" /dev/zoned /dev/td-ssd0
tool_refuses 'zoned is zoned' "${create[@]}" /dev/td-{origin,ssd0} /dev/zoned
tool_refuses 'ssd1 is read-only' "${create[@]}" /dev/td-{ssd1,ssd0}
tool_refuses 'ssd1 is read-only' "${create[@]}" /dev/td-{origin,ssd0,ssd1}
assert_eq "$(td_changes origin ssd0)" 0 "writes"
