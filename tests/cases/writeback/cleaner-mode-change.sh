# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: on leaving write-back, I/O goes on while the dirty data drains
# Needs: module:aclb-testdisk module:dm-aclb
# Slow: yes

rig_new 012 dirty_copies 2
for mode in writethrough writearound passthrough; do
	pool_set pool mode writeback
	rig_put 1 6000
	td_set origin hold=flush
	pool_set pool mode $mode
	td_wait_held origin

	rig_promptly rig_check 0 6144
	rig_promptly rig_put 9001 300
	rig_check_origin 9001 300
	assert_gt "$(pool_status pool dirty_bytes)" 0 "dirty bytes, with the cleaner stuck"

	# This one has to follow the cleaner's older data to the origin.
	rig_put 100 5800 &
	td_release origin
	wait $!
	rig_awaits mode=$mode dirty_bytes=0
	rig_check_origin
done
rig_check
