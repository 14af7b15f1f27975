# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the power-cut test passes dm-linear, and fails it over a disk that ignores flushes or FUA
# Needs: program:aclb-powercut module:aclb-testdisk
# Timeout: 300

powercut --linear --cuts 20

for lie in ignore_flush ignore_fua; do
	assert_fails powercut --linear --cuts 200 --origin-options "$lie=1 keep=0"
	assert_match "$(<powercut.log)" 'FAILED: seed .*wrong data.*history of sector' "with $lie"
	dmsetup remove --retry powercut-{a,b,c}
	eventually 5 td_destroy_all
done
