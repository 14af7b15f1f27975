# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: no cut while aclb recover drops claims lets an overruled page or slot prevail
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:python3
# Timeout: 600
# Slow: yes

DISKS=(origin ssd0 ssd1 ssd2)

# With a member missing, pages that have lost their mirrors overrule some that have not.
for seats in 012 01-; do
	offline_tangle 5 dirty_copies 2
	offline_recover_images $seats
	head -c 512K origin.img >model
	for disk in "${DISKS[@]}"; do
		rig_read 0 8192 "/dev/td-$disk" >"$disk.saved"
		td_set "$disk" keep=50
	done

	for ((write = 1; ; write++)); do
		for disk in "${DISKS[@]}"; do
			dd if="$disk.saved" of="/dev/td-$disk" bs=4M oflag=direct conv=fsync \
				status=none
		done
		td_cut "$write" "$write" write
		offline_recover $seats && break
		td_restore
		offline_recover_images $seats
		cmp -n 512K origin.img model
		rig_start $seats
		rig_check 0 1024
		rig_stop
	done
	assert_gt "$write" 18 "writes of a recovery"
	td_cut
	td_restore
	rig_check_origin 0 1024
	offline_check 0 'dirty +0 B' /dev/td-ssd{0,1,2}
done
