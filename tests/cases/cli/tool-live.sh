# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb add, replace, remove and resize change a pool's SSDs with no reload, and keep its data
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_pool 0 1
td_create ssd2 4M
td_create ssd3 4M
rig_put 0 2048 conv=fsync
rig_check 0 2048
hits=$(pool_status pool read_hits)
assert_gt "$hits" 0 "hits"

# A reload would take this table's place.
dmsetup reload pool --table '0 8 error'
aclb add pool /dev/td-ssd2
aclb replace pool /dev/td-ssd{0,3}
aclb remove pool /dev/td-ssd1
size=$(pool_status pool size_bytes)
td_set ssd2 size=8M
aclb resize pool
assert_match "$(dmsetup table --inactive pool)" error "the table that waits"
dmsetup clear pool

rig_is state=ok members=AA read_hits="$hits"
assert_gt "$(pool_status pool size_bytes)" $((size + (3 << 20))) "the size"
assert_sectors /dev/td-ssd0 0 2048x00
rig_crash
aclb assemble
rig_is state=ok members=AA
rig_check 0 2048
