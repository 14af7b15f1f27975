# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the command that runs at shutdown frees pools of idle arrays and loop devices too
# Needs: program:aclb program:mdadm program:losetup module:raid1 module:loop module:aclb-testdisk module:dm-aclb
# Timeout: 240

linear() {
	dmsetup create "$1" --table "0 8192 linear $2 0"
}

# array DEVICE
array() {
	MDADM_NO_UDEV=1 mdadm -q --create /dev/md0 --run --metadata 1.2 --level 1 --raid-devices 2 \
		"$1" missing
}

is_stopped_cleanly() {
	assert_fails test -e /dev/mapper/pool
	assert_match "$(aclb check /dev/td-ssd0)" 'stopped cleanly'
}

modprobe -a raid1 loop
tool_pool 0

note "An array is named, and stays while it is open, even if only for a moment."
array /dev/mapper/pool
tool_refuses 'pool: it is in use by /dev/md0' aclb stop pool
exec {open}</dev/md0
tool_refuses 'cannot stop /dev/md0: Device or resource busy' aclb stop --all --holders
sleep 2 &
exec {open}<&-
assert_match "$(aclb stop --all --holders)" 'Removed /dev/md0.*Stopped pool'
is_stopped_cleanly

note "Each kind on top of another."
aclb assemble
linear low /dev/mapper/pool
loop=$(losetup --find --show /dev/mapper/low)
mdadm -q --zero-superblock "$loop"
array "$loop"
dmsetup create high --table '0 8 linear /dev/md0 0'
bystander=$(truncate -s 1M file && losetup --find --show file)
assert_match "$(aclb stop --all --holders)" \
	"Removed high.*Removed /dev/md0.*Removed $loop.*Removed low.*Stopped pool"
is_stopped_cleanly
losetup "$bystander"

note "A loop device's partition, with a pool on it that someone has open for a moment."
aclb assemble
loop=$(losetup --find --show --partscan /dev/mapper/pool)
addpart "$loop" 1 16384 8192
td_create ssd1 4M
pool_create top "${loop}p1" /dev/td-ssd1
exec {open}</dev/mapper/top
sleep 3 &
exec {open}<&-
assert_match "$(aclb stop --all --holders)" "Stopped top.*Removed $loop.*Stopped pool"
is_stopped_cleanly
