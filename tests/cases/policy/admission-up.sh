# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a full pool promotes each size class as its cell of the table says
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

admission_pool 2 8M scan_kib 0
admission_fill
assert_extent 900 cached

extent_probe 10
assert_eq "$(class_count small_consistent promoted_blocks)" 16 "small, consistent blocks promoted"
assert_extent 10 cached

extent_io read 20 4 124 4 124 4 124 4 124 4 124 4 124 4 124 4 124
assert_ge "$(class_count small_inconsistent promoted_blocks)" 14 "small, inconsistent blocks promoted"
assert_extent 20 cached

extent_io read 30 64 448 64 448
assert_eq "$(class_count large_inconsistent promoted_blocks)" 15 "large, inconsistent blocks promoted"
assert_extent 30 cached
pool_set pool large_inconsistent leave
extent_io read 40 64 448 64 448
assert_eq "$(class_count large_inconsistent bypassed_blocks)" 15 "large, inconsistent blocks left"
assert_extent 40 uncached

before=$(class_count large_consistent bypassed_blocks)
extent_io read 50 256 256 256 256
assert_eq $(($(class_count large_consistent bypassed_blocks) - before)) 16 "large, consistent blocks left"
assert_extent 50 uncached
pool_set pool large_kib 256
extent_io read 60 256 256 256 256
assert_extent 60 cached

note "Rare, sequential writes may not move up, whatever their size. Frequent ones may."
sixteen=(64 64 64 64 64 64 64 64 64 64 64 64 64 64 64 64)
extent_io write 70 "${sixteen[@]}"
assert_extent 70 uncached
for _ in 1 2 3 4; do
	extent_io write 80 "${sixteen[@]}"
done
assert_extent 80 cached
