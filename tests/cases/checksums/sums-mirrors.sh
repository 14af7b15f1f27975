# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with every page of one SSD altered, no wrong byte is read, cleaned or copied
# Needs: module:aclb-testdisk module:dm-aclb

# Whole blocks, parts of them, and pages.
fill_and_rot() {
	pages_new "$1" dirty_copies 2 rebalance off
	pages_scatter 8 3
	rig_put 2048 3584
	rig_put 5000 77
	rig_flush
	sums_settle
	sums_rot "$2"
}

for disk in ssd0 ssd1; do
	fill_and_rot 01 $disk
	rig_clean
	rig_check_origin
done

fill_and_rot 012 ssd0
pool_set pool verify always
events=$(dmsetup info -c --noheadings -o events pool)
rig_check
sums_scrub
rig_awaits members=EAA lone_bytes=0 corrupt_bytes=0
assert_logged 'keeps returning wrong data'
assert_gt "$(sums_errors 0)" 0 "errors of the member that was altered"
assert_eq "$(($(sums_errors 1) + $(sums_errors 2)))" 0 "errors of the others"
assert_gt "$(dmsetup info -c --noheadings -o events pool)" "$events" "events"

# The good mirror leaves, so its data must not come from the bad one.
fill_and_rot 012 ssd0
pool_message pool member 1 drain
eventually 60 prints drained pool_get pool members/1/state
pool_set pool verify always
rig_check
rig_clean
rig_check_origin
