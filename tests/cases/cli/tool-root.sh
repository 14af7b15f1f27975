# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the initramfs's steps start a volume or refuse, however old that initramfs is
# Needs: module:aclb-testdisk module:dm-aclb module:loop program:aclb
# Timeout: 300
# Slow: yes

DISK=/dev/mapper/disk

# program NAME COMMAND
program() {
	printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
	chmod +x "bin/$1"
}

# Until boot_up, it is the initramfs that was built last.
shut_down() {
	aclb stop --all
	[[ ! -e /dev/mapper/root ]] || dmsetup remove root
	rm -rf /run/aclb etc
	mv /etc/aclb etc
	cp -r image /etc/aclb
	touch /etc/aclb/initramfs
}

boot_up() {
	rm -r /etc/aclb
	mv etc /etc/aclb
}

restart() {
	shut_down
	aclb boot try
	boot_up
	aclb boot finish
}

# A device that is part of another is not looked at.
unplug() {
	dmsetup create "gone-$1" --table "0 8 linear /dev/td-$1 4096"
}

status_of() {
	"$@" >&2 && echo 0 || echo $?
}

has_data() {
	assert_match "$(dmsetup table root)" " $1 "
	assert_same_data /dev/mapper/root data 65536
}

write_data() {
	head -c 64K /dev/urandom >data
	dd if=data of=/dev/mapper/root bs=64K oflag=direct conv=fsync status=none
}

mkdir bin
PATH=$PWD/bin:$PATH
defer rm -rf /etc/aclb /run/aclb
tool_disks 16M 4M 4M
td_create other 4M
dmsetup create disk --uuid a-serial --table '0 32768 linear /dev/td-origin 0'
dmsetup create nameless --table '0 8192 linear /dev/td-other 0'
truncate -s 4M file
aclb create fast --mode writeback /dev/td-ssd{0,1}
aclb set fast dirty_high 100
aclb set fast dirty_low 100

program update-initramfs false
tool_refuses 'not on a single block device' aclb root fast
tool_refuses 'is a loop device' aclb root fast "$(losetup --find --show file)"
tool_refuses 'gone after a restart' aclb root fast /dev/mapper/nameless
dmsetup remove nameless
tool_refuses 'no serial number' aclb root fast /dev/td-other
tool_refuses 'is a member' aclb root fast /dev/td-ssd0
tool_refuses 'will not do as its name' aclb root fast $DISK --name 'a;b'
tool_refuses 'name fast is taken' aclb root fast $DISK --name fast
tool_refuses 'for the initramfs' aclb boot give-up
tool_refuses 'update-initramfs.* has failed' aclb root fast $DISK
assert_fails test -e /etc/aclb/root
assert_eq "$(pool_status fast witness)" 1

program update-initramfs "rm -rf $PWD/image && cp -r /etc/aclb $PWD/image"
aclb root fast $DISK
assert_eq "$(pool_status fast witness)" 0
tool_refuses 'as root already' aclb root fast $DISK --name again
tool_refuses 'root --off' aclb destroy fast

# Only the running system lets it write back, and only the first time.
shut_down
assert_match "$(aclb udev $DISK)" ACLB_ROLE=origin
aclb boot try
assert_eq "$(pool_status root mode)" writethrough
boot_up
aclb boot finish
assert_eq "$(pool_status root mode)" writeback
tool_refuses 'root --off' aclb detach root
aclb set root mode writethrough
write_data
restart
assert_eq "$(pool_status root mode)" writethrough

# With no module, clean data stops the boot too, since it would be left out of date.
shut_down
rmmod dm-aclb
defer modprobe dm-aclb
program modprobe 'echo "modprobe: ERROR: could not insert dm_aclb: Exec format error"'
tool_refuses 'does not load: .*Exec format error.*aclb recover' aclb boot try
assert_fails test -e /dev/mapper/root
rm bin/modprobe
aclb boot try
boot_up

# An initramfs from before --off attaches it again, and the system undoes that.
aclb set root mode writeback
write_data
mv image older
aclb root --off
assert_same_data $DISK data 65536
rm -r image
mv older image
restart
assert_eq "$(pool_status fast volumes)" 0

# A volume that is there already is only entered.
aclb attach fast $DISK --name root
aclb root fast /dev/mapper/root
write_data
restart
has_data aclb-volume

# ssd0 misses a boot. It must not then start alone, though it was stopped cleanly.
shut_down
unplug ssd0
assert_eq "$(status_of aclb boot try)" 3
tool_refuses 'missing SSDs may have newer data' aclb boot start
manual_try root 'aclb assemble'
aclb boot start
has_data aclb-volume
boot_up
write_data
shut_down
aclb boot try
has_data aclb-volume
boot_up
shut_down
dmsetup remove gone-ssd0
unplug ssd1
tool_refuses 'missing SSDs may have newer data' aclb boot start

unplug ssd0
tool_refuses 'none of its SSDs was found.*give-up' aclb boot start
assert_fails test -e /dev/mapper/root
manual_try root 'give-up'
aclb boot start
has_data linear
boot_up
tool_refuses 'no cache in this boot' aclb boot finish
aclb root --off
assert_fails grep -rq a-serial image
