# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# aclb check and aclb recover, on the rig's disks.
#
#   offline_recover SEATS [OPTION...]
#   offline_check STATUS REGEX ARGUMENT...   aclb check exits so, and prints that
#   offline_refuses REGEX SEATS [OPTION...]  recover says that, and writes nothing
#   offline_forge DISK FIELD VALUE           see forge.py

offline_recover() {
	local seats=$1 members=() i

	for ((i = 0; i < ${#seats}; i++)); do
		[[ ${seats:i:1} == - ]] || members+=("/dev/td-ssd${seats:i:1}")
	done
	aclb recover --origin "${RIG_ORIGIN:-/dev/td-origin}" "${@:2}" "${members[@]}"
}

offline_check() {
	local status=0

	aclb check "${@:3}" >report 2>&1 || status=$?
	assert_match "$(<report)" "$2" "the report"
	assert_eq "$status" "$1" "the exit status of aclb check"
}

offline_refuses() {
	rig_writes_nothing tool_refuses "$1" offline_recover "${@:2}"
}

offline_forge() {
	python3 -IS "$TESTS/lib/forge.py" "/dev/td-$1" "${@:2}"
}
