# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a cut amid the overwriting of settled data causes no mismatch
# Needs: module:aclb-testdisk module:dm-aclb

for copies in 1 2; do
	rig_new 01 dirty_copies $copies
	rig_put 0 256 conv=fsync
	sums_rest
	# The new data gets to last, and nothing after it does.
	rig_put 8 16
	sync /dev/td-ssd0 /dev/td-ssd1
	rig_crash
	rig_start 01
	rig_awaits scrub_bytes=0
	rig_is checksum_errors=0 corrupt_bytes=0
	rig_check
done

# Of mirrors that a crash has left unsettled, the one that matches prevails.
for disk in ssd0 ssd1; do
	rig_new 01 dirty_copies 2
	rig_put 0 128 conv=fsync
	sums_rest
	rig_put 0 8 conv=fsync
	rig_crash
	sums_rot $disk 64 8
	rig_start 01
	rig_check
done
