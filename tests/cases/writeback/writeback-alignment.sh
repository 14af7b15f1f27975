# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a write of any alignment is absorbed without any I/O to the origin
# Needs: module:aclb-testdisk module:dm-aclb

origin_requests() {
	echo "$(td_count origin reads) $(td_count origin writes) $(td_count origin flushes)"
}

for copies in 1 2; do
	rig_new 01 dirty_copies "$copies"
	before=$(origin_requests)
	# One sector; across a page, a block and several blocks; over dirty data.
	rig_put 1 1
	rig_put 7 2
	rig_put 255 2
	rig_put 515 400
	rig_put 510 9 conv=fsync
	assert_eq "$(origin_requests)" "$before" "the origin's reads, writes and flushes"
	rig_is dirty_bytes=$((410 * 512))
	rig_check 0 1024

	rig_clean
	rig_check_origin 0 1024
done
