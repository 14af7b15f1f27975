# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a stream that comes back to its blocks goes on getting them whole in a full pool
# Needs: module:aclb-testdisk module:dm-aclb program:xfs_io

pages_new 0 mode writethrough prefetch_kib 0
commands=()
for ((block = 0; block < 256; block++)); do
	commands+=(-c "pread -q $((block * 64 + 36))k 4k" -c "pread -q $((block * 64 + 8))k 4k")
done
hits=$(pool_status pool read_hits)
xfs_io -rd "${commands[@]}" "$RIG_POOL"
assert_eq $(($(pool_status pool read_hits) - hits)) 256 "second reads that hit, with 47 slots"
