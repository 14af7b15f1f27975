# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# A case's header, which is read without running the case:
#
#   # Purpose: what the case shows
#   # Needs: program:NAME module:NAME path:/FILE linux:VERSION
#   # Timeout: seconds
#   # Slow: yes

DEFAULT_TIMEOUT=120

# header FILE FIELD: print the field's value, if the header has it.
header() {
	local line

	while read -r line && [[ $line == '#'* ]]; do
		[[ $line != "# $2: "* ]] || echo "${line#*: }"
	done <"$1"
}

is_slow() {
	[[ $(header "$1" Slow) == yes ]]
}

timeout_of() {
	local seconds

	seconds=$(header "$1" Timeout)
	echo $((${seconds:-$DEFAULT_TIMEOUT} * ${ACLB_TIMEOUT_SCALE:-1}))
}
