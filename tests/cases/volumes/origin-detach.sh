# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool is cleaned and replaced by linear under a mounted filesystem that is being written
# Needs: program:mkfs.ext4 module:ext4 module:aclb-testdisk module:dm-aclb

write_files() {
	local number name

	for ((number = 0; ; number++)); do
		name=$((number % 100))
		seq $number $((number + 4000)) | tee expected/$name >mnt/$name
		sync mnt/$name
		echo $number >>progress
		[[ ! -e enough ]] || break
	done
}

has_written() {
	(($(wc -l <progress) >= $1))
}

writes_go_on() {
	eventually 60 has_written $(($(wc -l <progress) + 2))
}

rig_new 01 dirty_copies 2
mkfs.ext4 -qF /dev/mapper/pool
mkdir mnt expected
mount -t ext4 /dev/mapper/pool mnt
: >progress
write_files &
writes_go_on
assert_gt "$(pool_status pool dirty_bytes)" 0 "dirty bytes"

pool_set pool mode writethrough
rig_clean
rig_is dirty_bytes=0
dmsetup reload pool --table "0 32768 linear /dev/td-origin 0"
dmsetup resume pool
td_destroy ssd0 ssd1
writes_go_on
: >enough
wait $!

umount mnt
rig_stop
e2fsck -fn /dev/td-origin
mount -t ext4 /dev/td-origin mnt
diff -r -x lost+found expected mnt
