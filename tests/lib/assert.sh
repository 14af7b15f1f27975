# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Verdicts and assertions. WHAT is optional and names the value in the report.
#
#   fail MESSAGE                   also from a subshell or a background job
#   skip REASON
#   note MESSAGE                   is shown even if the case passes
#   assert_eq ACTUAL EXPECTED [WHAT], assert_ne
#   assert_lt ACTUAL BOUND [WHAT], assert_le, assert_gt, assert_ge
#   assert_between ACTUAL LOW HIGH [WHAT]   inclusive; all five take decimals
#   assert_match ACTUAL REGEX [WHAT]
#   assert_fails COMMAND...
#   assert_logged REGEX            the kernel said so since the case began
#   assert_same_data A B [BYTES]   two devices or files, past the page cache
#   eventually SECONDS COMMAND...  waits until COMMAND succeeds
#   prints EXPECTED COMMAND...     a condition for eventually

# How many times slower than usual the kernel is.
STRETCH=${ACLB_TIMEOUT_SCALE:-1}

fail() {
	local frame

	echo "FAIL: $*" >&2
	for ((frame = 1; frame < ${#BASH_SOURCE[@]}; frame++)); do
		[[ ${BASH_SOURCE[frame]} == */@(assert.sh|run-case) ]] ||
			echo "  at ${BASH_SOURCE[frame]##*/}:${BASH_LINENO[frame - 1]}" >&2
	done
	# An exit status would be lost inside $(...) or after an ampersand.
	: >"$TMPDIR/.failed"
	exit 1
}

skip() {
	echo "$*" >"$TMPDIR/.skipped"
	exit 0
}

note() {
	echo "note: $*" >&2
}

# mismatch WHAT EXPECTED ACTUAL
mismatch() {
	fail "${1:-wrong value}"$'\n'"  expected: $2"$'\n'"  actual:   $3"
}

assert_eq() {
	[[ $1 == "$2" ]] || mismatch "${3:-}" "$2" "$1"
}

assert_ne() {
	[[ $1 != "$2" ]] || mismatch "${3:-}" "anything but $2" "$1"
}

assert_match() {
	[[ $1 =~ $2 ]] || mismatch "${3:-}" "a match for $2" "$1"
}

# compares A OPERATOR B: false unless both are numbers.
compares() {
	local integer='^-?(0|[1-9][0-9]*)$' decimal='^-?[0-9]+(\.[0-9]+)?$'

	if [[ $1 =~ $integer && $3 =~ $integer ]]; then
		local comparison="$1 $2 $3"
		((comparison))
	else
		[[ $1 =~ $decimal && $3 =~ $decimal ]] && awk "BEGIN { exit !($1 $2 $3) }"
	fi
}

assert_lt() {
	compares "$1" '<' "$2" || mismatch "${3:-}" "less than $2" "$1"
}

assert_le() {
	compares "$1" '<=' "$2" || mismatch "${3:-}" "at most $2" "$1"
}

assert_gt() {
	compares "$1" '>' "$2" || mismatch "${3:-}" "more than $2" "$1"
}

assert_ge() {
	compares "$1" '>=' "$2" || mismatch "${3:-}" "at least $2" "$1"
}

assert_between() {
	compares "$1" '>=' "$2" && compares "$1" '<=' "$3" && return
	mismatch "${4:-}" "$2 to $3" "$1"
}

assert_fails() {
	local status=0

	"$@" || status=$?
	((status != 0)) || mismatch "$*" failure success
	((status != 127)) || fail "$1: no such command"
}

assert_logged() {
	local log

	log=$(dmesg --notime)
	grep -qE -- "$1" <<<"$log" ||
		mismatch "the kernel's log" "a match for $1" "$(tail -n 5 <<<"$log")"
}

read_uncached() {
	local direct=()

	[[ ! -b $1 ]] || direct=(iflag=direct)
	dd if="$1" bs=1M "${direct[@]}" ${2:+iflag=count_bytes count="$2"} status=none ||
		fail "cannot read $1"
}

assert_same_data() {
	local difference

	difference=$(cmp <(read_uncached "$1" "${3:-}") <(read_uncached "$2" "${3:-}") 2>&1) ||
		mismatch "$1 and $2" "the same data" "$difference"
}

eventually() {
	# Under a time limit, give up while there is time to say what did not happen.
	local most=$((${ACLB_TIME_LIMIT:-2 * $1} / 2))
	local limit=$((($1 < most ? $1 : most) * STRETCH))
	local deadline=$((SECONDS + limit)) attempt=$TMPDIR/.attempt-$BASHPID
	shift

	until "$@" >"$attempt" 2>&1; do
		((SECONDS <= deadline)) ||
			mismatch "$*" "success within $limit s" "$(<"$attempt")"
		sleep 0.1
	done
}

prints() {
	local actual

	actual=$("${@:2}")
	echo "$actual"
	[[ $actual == "$1" ]]
}
