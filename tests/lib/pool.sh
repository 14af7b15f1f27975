# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Pools, through dmsetup and sysfs. A pool appears as /dev/mapper/NAME. LAYOUT
# is "ORIGIN MEMBER... [-- KEY VALUE...]", and the pool is as long as ORIGIN.
#
#   pool_table LAYOUT            prints the table line
#   pool_create NAME LAYOUT
#   pool_reload NAME LAYOUT      loads the table and makes it live
#   pool_remove NAME
#   pool_message NAME WORD...
#   pool_status NAME [FIELD]     prints the status words, or one field's value
#   pool_sysfs NAME              prints the pool's directory in sysfs
#   pool_get NAME FILE           FILE is relative to it: mode, members/0/state
#   pool_set NAME FILE VALUE

pool_table() {
	local origin=$1 members=() sectors
	shift

	while (($#)) && [[ $1 != -- ]]; do
		members+=("$1")
		shift
	done
	(($# == 0)) || shift
	sectors=$(blockdev --getsz "$origin") || return
	echo "0 $sectors aclb $origin ${#members[@]} ${members[*]}${1+ $# $*}"
}

pool_create() {
	local table

	table=$(pool_table "${@:2}") && dmsetup create "$1" --table "$table"
}

pool_reload() {
	local table

	table=$(pool_table "${@:2}") && dmsetup reload "$1" --table "$table" && dmsetup resume "$1"
}

pool_remove() {
	dmsetup remove "$1"
}

pool_message() {
	dmsetup message "$1" 0 -- "${@:2}"
}

pool_status() {
	local status

	# Without --noflush, looking at a pool could change it.
	status=$(dmsetup status --noflush "$1") || return
	status=${status#* aclb* }
	if (($# == 1)); then
		echo "$status"
	elif [[ " $status" =~ \ $2=([^ ]*) ]]; then
		echo "${BASH_REMATCH[1]}"
	else
		echo "the status of $1 has no field '$2': $status" >&2
		return 1
	fi
}

pool_sysfs() {
	local disk

	for disk in /sys/block/dm-*; do
		[[ -e $disk && $(<"$disk/dm/name") == "$1" ]] && echo "$disk/aclb" && return
	done
	echo "there is no pool called '$1'" >&2
	return 1
}

pool_get() {
	local directory value

	directory=$(pool_sysfs "$1") && read -r value <"$directory/$2" && echo "$value"
}

pool_set() {
	local directory

	directory=$(pool_sysfs "$1") && echo "$3" >"$directory/$2"
}
