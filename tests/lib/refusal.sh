# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   assert_refused CAUSE COMMAND...   COMMAND fails, the kernel logs a line that
#                                     matches CAUSE, and no test disk is changed

# Like td_changes for all disks, but with no fork, which an emulated CPU feels.
count_all_changes() {
	local -n sum=$1
	local file count

	sum=0
	for file in /sys/block/td-*/testdisk/{writes,discards}; do
		read -r count <"$file"
		sum=$((sum + count))
	done
}

assert_refused() {
	local mark="attempt $EPOCHREALTIME" before after log

	count_all_changes before
	echo "$mark" >/dev/kmsg
	assert_fails "${@:2}"
	log=$(dmesg --notime)
	[[ $log =~ "$mark"(.*) ]] || fail "the kernel's log lacks '$mark'"
	assert_match "${BASH_REMATCH[1]}" "$1" "the cause logged for: ${*:2}"
	count_all_changes after
	assert_eq "$after" "$before" "writes after: ${*:2}"
}
