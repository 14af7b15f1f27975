# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# aclb status, top and metrics.
#
#   views_odd_names              a pool called ODD_POOL, with streams of odd names
#   views_is_plain FILE          it is UTF-8 with no controls, and fits 80 columns
#   views_shows FILE REGEX...    each matches some line

ODD_POOL='a "b" \é'
ODD_STREAM='q"b\s 日本'

views_odd_names() {
	local LC_ALL=C name i escaped first=0

	td_create odd-origin 4M
	td_create odd-ssd 4M
	aclb create "$ODD_POOL" --origin /dev/td-odd-origin /dev/td-odd-ssd
	for name in "$ODD_STREAM" $'bad\xff' $'bad\xfe' $'c1\xc2\x9b'; do
		escaped=
		for ((i = 0; i < ${#name}; i++)); do
			escaped+=\\${name:i:1}
		done
		pool_message "$ODD_POOL" stream "$escaped" set range $first-$first
		first=$((first + 1))
	done
	# The kernel refuses an escape in a named stream, but any cgroup may have one.
	cgroup_create $'esc\e[2J\xff'
	in_cgroup $'esc\e[2J\xff' dd if="$(echo /dev/mapper/a*)" of=/dev/null bs=4k skip=64 \
		count=1 iflag=direct status=none
}

views_is_plain() {
	assert_eq "$(LC_ALL=C.UTF-8 grep -avx '[[:print:]]*' "$1" | cat -v)" "" "unprintable lines"
	assert_le "$(LC_ALL=C.UTF-8 wc -L <"$1")" 80 "columns"
}

views_shows() {
	local regex

	for regex in "${@:2}"; do
		grep -qE -- "$regex" "$1" || mismatch "$1" "a line that matches $regex" "$(<"$1")"
	done
}
