# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Finding the cases, and a case's header, which is read without running the case:
#
#   # Purpose: what the case shows
#   # Needs: program:NAME module:NAME path:/FILE linux:VERSION
#   # Timeout: seconds
#   # Slow: yes

DEFAULT_TIMEOUT=120

# find_cases FOLDER: list the cases below it in $case_names, and set $case_file[NAME] and
# $case_folder[NAME] for each.
# shellcheck disable=SC2034  # They are for the caller.
find_cases() {
	local file folder name

	declare -gA case_file=() case_folder=()
	for file in "$1"/*.sh; do
		[[ -e $file ]] || continue
		echo "$file belongs in one of the folders beside it" >&2
		return 1
	done
	for file in "$1"/*/*.sh; do
		name=${file##*/} name=${name%.sh} folder=${file%/*}
		if [[ ${case_file[$name]:-} ]]; then
			echo "two cases are called '$name': ${case_file[$name]} and $file" >&2
			return 1
		fi
		case_file[$name]=$file case_folder[$name]=${folder##*/}
	done
	mapfile -t case_names < <(printf '%s.sh\n' "${!case_file[@]}" | sort | sed 's/\.sh$//')
}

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
	seconds=${ACLB_TIME_LIMIT:-$seconds}
	echo $((${seconds:-$DEFAULT_TIMEOUT} * ${ACLB_TIMEOUT_SCALE:-1}))
}
