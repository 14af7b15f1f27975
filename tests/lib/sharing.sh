# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# SSDs that several pools share. DISK is a name in /dev.
#
#   sharing_split DISK COUNT          equal partitions, numbered from 1
#   sharing_tag DISK KEY=VALUE...     its properties, as udev would record them

sharing_split() {
	local sectors=$(($(<"/sys/block/$1/size") / $2 / 2048 * 2048)) i

	for ((i = 0; i < $2; i++)); do
		addpart "/dev/$1" $((i + 1)) $((i * sectors)) $sectors || return
	done
}

sharing_tag() {
	local record

	record=/run/udev/data/b$(<"/sys/class/block/$1/dev")
	mkdir -p "${record%/*}"
	printf 'E:%s\n' "${@:2}" >"$record"
	defer rm -f "$record"
}
