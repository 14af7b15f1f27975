# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each size class is demoted or kept as its cell of the table says
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb
# Slow: yes

SMALL=(64 64 64 64 64 64 64 64 64 64 64 64 64 64 64 64)
SMALL_MIXED=(4 124 4 124 4 124 4 124 4 124 4 124 4 124 4 124)
LARGE_MIXED=(64 448 64 448)
LARGE=(256 256 256 256)

# hot_then read|write EXTENT KIB...: it is read enough to outlive any churn, and then gets these.
hot_then() {
	extent_probe "$2" "$2"
	for _ in {1..12}; do
		extent_io "$1" "$2" "${@:3}"
	done
}

churn() {
	extent_probe {100..124}
}

admission_pool 1 16M frequent_requests 255
hot_then write 10 "${SMALL[@]}"
hot_then write 20 "${SMALL_MIXED[@]}"
hot_then write 30 "${LARGE_MIXED[@]}"
hot_then read 40 "${LARGE[@]}"
hot_then read 50 "${SMALL_MIXED[@]}"
pool_set pool small_inconsistent_cached keep
pool_set pool large_inconsistent_cached keep
hot_then write 60 "${SMALL_MIXED[@]}"
hot_then write 70 "${LARGE_MIXED[@]}"
pool_set pool min_residence 3600
hot_then read 80 "${LARGE[@]}"

assert_eq "$(class_count small_consistent demoted_blocks)" 0 "small, consistent blocks demoted"
for class in small_inconsistent large_inconsistent large_consistent; do
	assert_ge "$(class_count $class demoted_blocks)" 16 "$class blocks demoted"
done

churn
assert_extent 10 cached
assert_extent 20 uncached
assert_extent 30 uncached
assert_extent 40 uncached
note "Eligible both ways, so promotion wins."
assert_extent 50 cached
note "Kept by their settings."
assert_extent 60 cached
assert_extent 70 cached
note "Within its minimum residence."
assert_extent 80 cached
