# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a request counts once, at the size that it was issued with, and is fetched at once
# Needs: program:fio program:xfs_io module:aclb-testdisk module:dm-aclb

admission_pool 2 64M
before=$(td_count origin reads)
extent_io read 10 1024
assert_eq $(($(td_count origin reads) - before)) 1 "requests to the origin"
assert_eq "$(class_count large_consistent requests)" 1 "large requests"
assert_eq "$(class_count large_consistent bytes)" 1048576 "their bytes"
assert_eq "$(class_count large_consistent extents)" 1 "large extents"
assert_eq "$(pool_status pool read_misses)" 16 "blocks missed"

extent_io read 10 1024
assert_eq "$(pool_status pool read_requests)" 2 "reads"
assert_eq "$(pool_status pool read_requests_missed)" 1 "reads that missed"

note "Unaligned, from several tasks at once."
fio_run "$ADMISSION_POOL" --rw=randrw --bs=512k --blockalign=512 --offset=100M --size=40M \
	--number_ios=50 --numjobs=2 --norandommap >/dev/null
assert_eq "$(class_count large_consistent requests)" 102 "large requests"
assert_eq "$(class_count large_consistent bytes)" $((52 * 1048576)) "their bytes"
assert_eq "$(class_count small_consistent requests)" 0 "small requests"
