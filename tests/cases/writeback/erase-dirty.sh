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

# The origin has the zeroes, and then one write.  The next must not be dropped in favour of that.
rig_new 0 mode writethrough
td_set origin hold_done=write@8+8
rig_zero 0 16 &
td_wait_held origin
rig_put 0 8
pool_set pool mode writeback
rig_put 0 8
td_release origin
wait $!
rig_adopt 0 8
