# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: in a full pool, a listing hardly needs the origin after one backup has read every file
# Needs: module:aclb-testdisk module:dm-aclb module:ext4 program:mkfs.ext4 program:fio
# Slow: yes
# Timeout: 400

remount() {
	umount mnt
	mount "$RIG_POOL" mnt
}

# 2,000 files in 100 folders, with four times as much data as the pool holds.
mkdir tree mnt
head -c $((20 << 15)) /dev/zero | tr '\0' x >piece
for folder in tree/{1..100}; do
	mkdir "$folder"
	split -b 32k piece "$folder/"
done
for mode in writethrough writeback; do
	td_create origin 512M
	td_create ssd0 16M
	mkfs.ext4 -q -b 4096 -E nodiscard,lazy_itable_init=0 -d tree /dev/td-origin
	pool_create pool /dev/td-{origin,ssd0} -- mode $mode
	pins_churn "$RIG_POOL" 400 30
	mount "$RIG_POOL" mnt

	tar -cf - mnt | cat >/dev/null
	remount
	before=$(td_count origin reads)
	assert_eq "$(find mnt -type f -size 32k | wc -l)" 2000
	reads=$(($(td_count origin reads) - before))
	note "In $mode, the listing read the origin $reads times."
	assert_le $reads 6 "those reads"
	umount mnt
	pool_remove pool
	td_destroy_all
done
