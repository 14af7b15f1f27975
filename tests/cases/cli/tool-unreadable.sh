# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an SSD that cannot be searched for signatures does not pass for an empty one
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_disks 16M 4M 4M
create=(aclb create pool --origin /dev/td-origin)

# md, ZFS and GPT keep signatures at the end.
td_set ssd1 fail=read@7168+1024
tool_refuses 'signatures on /dev/td-ssd1: Input/output error' "${create[@]}" /dev/td-ssd1
tool_refuses 'signatures on /dev/td-ssd1' "${create[@]}" --force /dev/td-ssd{0,1}
assert_eq "$(td_changes /dev/td-*)" 0 "writes, by the refusals"
"${create[@]}" /dev/td-ssd0
tool_refuses 'signatures on /dev/td-ssd1' aclb add pool /dev/td-ssd1

# One that leaves still loses its superblocks.
td_set ssd1 fail=none
aclb add pool /dev/td-ssd1
td_set ssd1 fail=read@7168+1024
assert_match "$(aclb remove pool 1 2>&1)" 'signatures on /dev/td-ssd1'
assert_sectors /dev/td-ssd1 0 2048x00
