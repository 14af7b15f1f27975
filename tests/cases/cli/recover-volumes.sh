# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb recover gives an origin its own volume's dirty data, and the others keep theirs
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io

# recover VOLUME SEATS [OPTION...]
recover() {
	RIG_ORIGIN=/dev/td-origin-$1 offline_recover "${@:2}"
}

# refuses VOLUME REGEX SEATS [OPTION...]
refuses() {
	RIG_ORIGIN=/dev/td-origin-$1 offline_refuses "${@:2}"
}

trio_new 01 dirty_copies 2
trio_dirty
sectors_cache /dev/mapper/a 1024 128
sectors_cache "$RIG_POOL" 1024 128
trio_stop
offline_check 0 'format +2.*Volume pool: the first.*100 KiB.*Volume a.*64.0 KiB.*Volume b.*4096-byte.*32.0 KiB' \
	/dev/td-ssd{0,1}
offline_check 0 'Volume b.*checked with +/dev/td-origin-b' --origin /dev/td-origin-b /dev/td-ssd{0,1}
refuses a 'wrong origin: .* not the device that was cached as b' 01 --volume b
refuses a 'no volume called c' 01 --volume c
td_create origin-c 4M
refuses c 'nothing shows which volume' 01

before=$(td_changes origin origin-b)
assert_match "$(recover a 01)" 'the volume a.*Wrote 64.0 KiB.*still have 132 KiB'
assert_eq "$(td_changes origin origin-b)" "$before" "writes to the other origins"
assert_sectors /dev/td-origin-a 0 "128xaa 128xa0"

# Used on its own, between the samples: nothing that was cached of it may come back.
sectors_write /dev/td-origin-a 1040 8 cc
trio_start 01
rig_is dirty_bytes=$((132 << 10)) lone_bytes=0
assert_sectors /dev/mapper/a 1040 "8xcc 8xa0"
before=$(td_count origin sectors_read)
rig_check 1024 128
assert_eq "$(td_count origin sectors_read)" "$before" "reads of what the first volume had cached"
trio_check

# After a crash, with a mirror missing: the others' claims now have one copy, and must stay.
sectors_write /dev/mapper/a 0 128 aa
sync /dev/mapper/a
trio_crash
recover a 0-
offline_recover 0- --volume pool
rig_check_origin 0 1024
trio_start 0-
trio_check
trio_stop
