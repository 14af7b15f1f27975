# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The aclb command, on a pool called "pool" with several volumes. The volume NAME has the
# disk td-NAME as its origin, and the file NAME.model has what it must hold.
#
#   fleet_disks NAME...     disks of 8 MiB with data of their own, and the SSDs ssd0 and ssd1
#   fleet_pool NAME...      those, in a write-back pool that does not clean
#   fleet_dirty NAME...     writes 64 KiB of new data to each, durably
#   fleet_check NAME...     each agrees with its model
#   fleet_check_origin NAME...
#   fleet_show FILTER       jq's answer about the pool in "aclb list"
#   fleet_field NAME KEY    likewise, about a volume
#   fleet_crash             a power cut
#   fleet_reboot            the host's records become those of an earlier boot
#   fleet_role DEVICE       as udev is told it

fleet_disks() {
	local name

	rm -rf /etc/aclb/pools
	td_create ssd0 4M keep=0
	td_create ssd1 4M keep=0
	for name; do
		td_create "$name" 8M keep=0
		seq -f "$name%014.0f" 2000 >"$name.model"
		truncate -s 32k "$name.model"
		truncate -s 512k "$name.model"
		dd if="$name.model" of="/dev/td-$name" bs=32k count=1 oflag=direct conv=fsync status=none
	done
}

fleet_pool() {
	local name

	fleet_disks "$@"
	aclb create pool --mode writeback /dev/td-ssd{0,1}
	aclb set pool dirty_high 100
	aclb set pool dirty_low 100
	for name; do
		aclb attach pool "/dev/td-$name" --name "$name"
	done
}

fleet_dirty() {
	local name

	for name; do
		seq -f "$name$RANDOM%014.0f" 5000 >piece
		dd if=piece of="$name.model" bs=64k count=1 seek=4 conv=notrunc status=none
		dd if=piece of="/dev/mapper/$name" bs=64k count=1 seek=4 oflag=direct conv=fsync \
			status=none
	done
}

fleet_compare() {
	local name

	for name in "${@:2}"; do
		dd if="$1$name" of=seen bs=512k count=1 iflag=direct status=none
		cmp seen "$name.model" || fail "wrong data in $1$name"
	done
}

fleet_check() {
	fleet_compare /dev/mapper/ "$@"
}

fleet_check_origin() {
	fleet_compare /dev/td- "$@"
}

fleet_show() {
	aclb list --json | jq -cr ".pools[] | select(.name == \"pool\") | $1"
}

fleet_field() {
	fleet_show ".volumes[] | select(.name == \"$1\") | .$2"
}

fleet_crash() {
	local name

	td_cut
	for name in $(dmsetup table --target aclb-volume | sed -n 's/:.*//p') pool; do
		dmsetup remove "$name"
	done
	td_restore
}

fleet_reboot() {
	sed -i 's/^origin = boot:/&earlier/' /etc/aclb/pools/*.conf
	rm -f /run/aclb/*
}

fleet_role() {
	aclb udev "$1" | sed -n 's/^ACLB_ROLE=//p'
}
