# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a partition moves in from bcache and out again, with its header and without it
# Needs: module:aclb-testdisk module:dm-aclb module:bcache module:scsi_debug module:ext4
# Needs: program:aclb program:make-bcache program:bcache-super-show program:sfdisk program:partx
# Needs: program:mkfs.ext4 program:wipefs
# Timeout: 600
# Slow: yes

BCACHE=/sys/block/bcache0/bcache

# As bcache's udev rule does, this registers what has just been made.
imitate_udev() {
	mkdir bin
	cat >bin/make-bcache <<-END
		#!/bin/bash -e
		$(command -v make-bcache) "\$@"
		for word; do
			[[ \$word != /dev/* ]] || echo "\$word" >/sys/fs/bcache/register
		done
	END
	chmod +x bin/make-bcache
	PATH=$PWD/bin:$PATH
}

stop_bcache() {
	local file

	! mountpoint -q /srv || umount /srv
	dmsetup remove_all
	for file in /sys/block/bcache*/bcache/stop /sys/fs/bcache/*/stop; do
		[[ ! -e $file ]] || echo 1 >"$file"
	done
	eventually 60 wipefs --no-act --all --quiet /dev/sda1 /dev/nvme0n1
}

start_bcache() {
	echo /dev/nvme0n1 >/sys/fs/bcache/register
	echo /dev/sda1 >/sys/fs/bcache/register
	eventually 30 test -b /dev/bcache0
}

make_dirty() {
	echo 0 >$BCACHE/writeback_running
	echo 0 >$BCACHE/sequential_cutoff
	echo 0 >$BCACHE/cache/congested_write_threshold_us
	recipe_write
	assert_eq "$(<$BCACHE/state)" dirty
	assert_fails recipe_holds /dev/sda
}

[[ $(scsi_create dev_size_mb=32) == sda ]] || skip "there is a /dev/sda already"
recipe_disks nvme0n1=512M
td_create spare 4M
modprobe bcache
imitate_udev
echo 'start=2048' | sfdisk --quiet --label gpt /dev/sda
sfdisk --dump /dev/sda >first.table
# In a subshell, so that its failure does not end the clean-up.
defer eval '(stop_bcache)'
make-bcache --writeback --cache /dev/nvme0n1 --bdev /dev/sda1
eventually 30 test -b /dev/bcache0
unregister="'echo 1 >$(readlink -f $BCACHE/cache)/unregister'"

stop_bcache
recipe_needs_force "clean but still attached.*$unregister" --origin /dev/sda1 /dev/td-spare
start_bcache
recipe_needs_force "cached by bcache already.*$BCACHE/cache/unregister" \
	--origin /dev/bcache0 /dev/td-spare
recipe_mkfs /dev/bcache0
make_dirty
backing="is a bcache backing device, whose newest data is in its cache.*$unregister"
cache="is a bcache cache device.*$unregister"
recipe_refused "in use.*$backing" /dev/sda1 /dev/sda
recipe_refused "in use.*$cache" /dev/nvme0n1

stop_bcache
recipe_refused "sda1 $backing.*even --force" /dev/sda1
recipe_refused "partition 1 of /dev/sda $backing.*even --force" /dev/sda
recipe_refused "$cache.*even --force" /dev/nvme0n1
loop=$(losetup --find --show --offset 8192 /dev/sda1)
recipe_refused "sda1 $backing.*even --force" "$loop"
losetup --detach "$loop"
start_bcache
mount /dev/bcache0 /srv

make_dirty
manual_try migrating 'cache/unregister'
manual_try migrating 'aclb attach fast /dev/bcache0'
recipe_check
recipe_dirty data /dev/sda
umount /srv
aclb stop fast
aclb assemble
mount /dev/mapper/data /srv
manual_try migrating 'cset.uuid'
recipe_check

make_dirty
manual_try migrating 'cache/unregister'
assert_eq "$(manual_try migrating 'grep data.first')" \
	"$(manual_example migrating 'dev.data.first_sector')" "the page's output"
tool_refuses 'no cache; its data follows a header of 8192 bytes' aclb attach fast /dev/sda1
manual_try migrating '+16,-16'
recipe_check
recipe_dirty data /dev/sda
manual_try migrating '-16,+16'
assert_eq "$(sfdisk --dump /dev/sda)" "$(<first.table)" "the partition table"
make_dirty
recipe_check

# Where the header would be another partition's end.
truncate -s 8M tight
printf 'size=2048\nstart=4096\n' | sfdisk --quiet --label gpt tight
assert_fails sfdisk -N 2 tight <<<-16,+16
