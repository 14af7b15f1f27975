# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool that needs more RAM than there is, or has too many blocks, is refused unwritten
# Needs: program:aclb module:aclb-testdisk module:dm-aclb

td_create origin 4M
td_create large 16T
td_create huge 256T

assert_refused 'the index needs 7[0-9]{3} MiB of RAM, and [0-9]+ MiB is available' \
	pool_create pool /dev/td-{origin,large}
assert_refused 'too large' pool_create pool /dev/td-{origin,huge}
tool_refuses RAM aclb create pool --force --origin /dev/td-{origin,large}
tool_refuses 'too large' aclb create pool --force --block-kib 64 --origin /dev/td-{origin,huge}
tool_refuses 'at most 64 SSDs' aclb create pool --origin /dev/td-origin /dev/td-{0..64}
assert_eq "$(td_changes origin large huge)" 0 "writes"

td_create ssd 4M
pool_create pool /dev/td-{origin,ssd}
tool_refuses RAM aclb add pool --force /dev/td-large
tool_refuses 'too large' aclb add pool --force /dev/td-huge
tool_refuses 'at most 64 SSDs' aclb add pool /dev/td-{1..64}
assert_eq "$(td_changes large huge)" 0 "writes by aclb add"
