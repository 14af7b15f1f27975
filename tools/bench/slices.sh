# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034  # contenders.sh reads these variables.
#
# Real devices, in place of models.sh. $ACLB_BENCH_DEVICES is the origin and then
# the SSDs. Each is cut down to the model's size, which the workloads are made for.

ORIGIN_MIB=2048
CACHE_MIB=512
METADATA_MIB=16

slices=()

# Every contender takes a device for new if this much of it is zero.
wipe() {
	dd if=/dev/zero of="/dev/mapper/$1" bs=1M count=1 oflag=direct conv=fsync,nocreat status=none
}

# slice NAME DEVICE OFFSET_MIB MIB
slice() {
	dmsetup create "$PREFIX-$1" --table "0 $(($4 << 11)) linear $2 $(($3 << 11))"
	slices+=("$PREFIX-$1")
	wipe "$PREFIX-$1"
}

devices_create() {
	local real mib i

	read -ra real <<<"$ACLB_BENCH_DEVICES"
	mib=$((CACHE_MIB / (${#real[@]} - 1)))
	origin=/dev/mapper/$PREFIX-origin metadata=/dev/mapper/$PREFIX-metadata ssds=()
	slice origin "${real[0]}" 0 $ORIGIN_MIB
	slice metadata "${real[1]}" $mib $METADATA_MIB
	for ((i = 1; i < ${#real[@]}; i++)); do
		slice "ssd$i" "${real[i]}" 0 $mib
		ssds+=("/dev/mapper/$PREFIX-ssd$i")
	done
}

# A header left behind would make udev start that cache at the next boot.
devices_remove() {
	local name

	for name in "${slices[@]}"; do
		wipe "$name" || say "$name could not be wiped"
		remove_mapping "$name"
	done
	slices=()
}
