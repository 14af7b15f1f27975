# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: write-zeroes and discard over dirty data never bring older data back
# Needs: module:aclb-testdisk module:dm-aclb

# An origin that ignores discards keeps the older data to bring back.
for variant in 1:discard=1 2:discard=0; do
	RIG_ORIGIN_OPTION=${variant#*:} rig_new 01 dirty_copies "${variant%:*}"
	rig_put 0 1024 conv=fsync
	rig_zero 5 3
	rig_zero 100 300
	rig_discard 450 3
	rig_adopt 450 3
	rig_discard 500 300
	rig_adopt 500 300
	rig_check 0 1024

	rig_flush
	rig_crash
	rig_start 01
	rig_check 0 1024
	rig_clean
	rig_check_origin 0 1024
done
