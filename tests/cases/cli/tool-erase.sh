# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: --erase leaves nothing on the SSDs that leave a pool, or says that it could not
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_disks 16M 4M 4M
td_create ssd2 4M keep=0 write_zeroes=0 discard=0
td_create ssd3 4M
rig_seed
aclb create pool --origin /dev/td-origin --mode writeback /dev/td-ssd{0..3}
rig_put 0 4096 conv=fsync

aclb remove pool --erase /dev/td-ssd0
assert_sectors /dev/td-ssd0 0 8192x00
rig_check

# The one that fails does not keep the next from being erased.
aclb clean pool
td_set ssd1 fail=write@8184+8
tool_refuses 'cannot erase /dev/td-ssd1: ' aclb detach pool --erase
assert_match "$(dmsetup table pool)" ' linear '
td_cut
td_restore
assert_sectors /dev/td-ssd2 0 8192x00
assert_sectors /dev/td-ssd3 0 8192x00
rig_check_origin
dmsetup remove pool

aclb create pool --origin /dev/td-{origin,ssd2,ssd3}
rig_stop
rig_start 2-
tool_refuses 'SSD 1 is missing, and has not been erased' aclb detach pool --erase
