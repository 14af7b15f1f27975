# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: when every slot is dirty, writes go to the origin and none fails
# Needs: program:fio module:aclb-testdisk module:dm-aclb

for copies in 1 2; do
	RIG_SSD_SIZE=2M rig_new 01 dirty_copies "$copies"
	rig_put 0 8192
	rig_is dirty_bytes=$(($(pool_status pool size_bytes) / copies))
	rig_put 3 9000 conv=fsync
	rig_crash
	rig_start 01
	rig_check

	# Now with the cleaner competing for the slots.
	rig_marks 50 75
	fio_verify /dev/mapper/pool --offset=8M --size=8M
	rig_clean
	rig_is state=ok dirty_bytes=0
	rig_check_origin
done
