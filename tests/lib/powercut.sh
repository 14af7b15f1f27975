# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The power-cut program of tests/powercut/; see aclb-powercut --help.
#
#   powercut OPTION...      runs it, and notes its summary if it passes
#   powercut_met TOTAL...   none of these is 0 in that summary

powercut() {
	modprobe -a dm-mod aclb-testdisk || return
	aclb-powercut "$@" | tee "$TMPDIR/powercut.log" || return
	note "$(tail -n 1 "$TMPDIR/powercut.log")"
}

powercut_met() {
	local total

	for total; do
		assert_match "$(tail -n 1 "$TMPDIR/powercut.log")" " $total=[1-9]" "the summary"
	done
}
