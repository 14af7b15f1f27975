# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a cut at any step of recovering one volume changes neither its outcome nor the others
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io
# Timeout: 300
# Slow: yes

DISKS=(origin origin-a origin-b ssd0 ssd1)

restore() {
	local disk

	for disk in "${DISKS[@]}"; do
		dd if="$disk.img" of="/dev/td-$disk" bs=2M oflag=direct conv=fsync status=none
	done
}

recover() {
	RIG_ORIGIN=/dev/td-origin-a offline_recover "$1"
}

# The mirrors of a's block differ, and the first volume has data with one copy.
trio_new 01 dirty_copies 2
trio_dirty
pool_set pool dirty_copies 1
rig_put 512 8 conv=fsync
trio_crash
sectors_write /dev/td-ssd0 "$RIG_DATA_SECTOR" 8 ee
for disk in "${DISKS[@]}"; do
	rig_read 0 8192 "/dev/td-$disk" >"$disk.img"
	td_set "$disk" keep=50
done
recover 01
outcome=$(sectors_show /dev/td-origin-a 0 256)
assert_match "$outcome" '^(8xee 120|128)xaa 128xa0$'

# In one of the two orders, the claim that prevails is on the member that is written first.
# The first nine writes come before any claim is dropped, so once will do for them.
for seats in 01 10; do
	for ((write = 10#$seats == 1 ? 1 : 9; ; write++)); do
		restore
		td_cut "$write" "$write" write
		recover $seats && break
		td_restore
		if [[ $seats == 01 ]] && ((write % 2)); then
			trio_start 01
			assert_sectors /dev/mapper/a 0 "$outcome"
			assert_sectors /dev/mapper/b 0 "64xbb 192xb0"
			rig_check 0 1024
			trio_stop
		fi
		recover $seats
		assert_sectors /dev/td-origin-a 0 "$outcome"
		offline_check 0 'dirty +136 KiB' /dev/td-ssd{0,1}
	done
	assert_gt "$write" 14 "writes of a recovery"
	td_cut
	td_restore
	assert_sectors /dev/td-origin-a 0 "$outcome"
done
