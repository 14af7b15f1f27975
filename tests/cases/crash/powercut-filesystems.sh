# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: ext4 and XFS keep every fsynced file over repeated cuts, in write-back
# Needs: program:mkfs.ext4 program:mkfs.xfs module:ext4 module:xfs module:aclb-testdisk module:dm-aclb
# Timeout: 400
#
# After each cut the filesystem logs I/O errors and shuts down. That is expected,
# and none of it is a kernel warning.

CUTS=4
DEVICE=/dev/mapper/pool

# Writes files until power is off, and copies the acknowledged ones to promised/.
write_files() {
	local number name text doublings

	for ((number = 0; ; number++)); do
		name=$1-$number
		text="$name "
		for ((doublings = 4 + number * 7 % 13; doublings > 0; doublings--)); do
			text+=$text
		done
		echo "$text" >"mnt/$name" || break
		# This one is never synced, and gives a cut something to tear.
		echo "$text" >"mnt/unsynced-$1" || break
		sync "mnt/$name" mnt || break
		td_powered || break
		echo "$text" >"promised/$name"
	done
	! td_powered || fail "writing $name failed while power was on"
}

has_promised() {
	[[ -e promised/$1 ]]
}

cut_under_writers() {
	local writer writers=()

	for writer in a b c; do
		write_files "$1$writer" 2>>writers.log &
		writers+=($!)
	done
	eventually 60 has_promised "$1a-3"
	td_cut "$1" $((1 + $1 * 37 % 100)) write,flush
	wait "${writers[@]}"
	umount mnt
	pool_remove pool
	td_restore
}

# survive FILESYSTEM COPIES CHECKER...
survive() {
	local layout=(/dev/td-{origin,ssd0,ssd1} -- mode writeback dirty_copies "$2") cut

	# mkfs.xfs wants 300 MiB. The files outgrow the cache, so it evicts and cleans.
	td_create origin 320M latency_us=300 completion=mixed
	td_create ssd0 2M latency_us=100 completion=mixed
	td_create ssd1 3M completion=mixed
	mkdir promised
	"mkfs.$1" -q /dev/td-origin

	pool_create pool "${layout[@]}"
	mount -t "$1" "$DEVICE" mnt
	for ((cut = $2 * 100; cut < $2 * 100 + CUTS; cut++)); do
		cut_under_writers "$cut"
		pool_create pool "${layout[@]}"
		mount -t "$1" "$DEVICE" mnt
		(cd promised && md5sum -- *) >sums
		(cd mnt && md5sum --check --quiet) <sums || fail "$1 lost files in cut $cut"
	done
	umount mnt
	"${@:3}" "$DEVICE"
	note "$1 kept $(wc -l <sums) files over $CUTS cuts"

	pool_remove pool
	td_destroy_all
	rm -r promised
}

mkdir mnt
survive ext4 1 e2fsck -fn
survive xfs 2 xfs_repair -n
