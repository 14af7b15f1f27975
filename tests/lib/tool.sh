# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The aclb command, on the rig's disks.
#
#   tool_disks ORIGIN_SIZE SSD_SIZE...   origin, ssd0, ssd1, ..., and a host with no pools
#   tool_pool N...                       a write-back pool on those SSDs, and the rig's model
#   tool_refuses REGEX COMMAND...        it fails, and says that on standard error

tool_disks() {
	local size i=0

	rm -rf /etc/aclb/pools
	td_create origin "$1" keep=0
	for size in "${@:2}"; do
		td_create "ssd$((i++))" "$size" keep=0
	done
}

tool_pool() {
	tool_disks 16M "${@/*/4M}"
	rig_seed
	aclb create pool --origin /dev/td-origin --mode writeback "${@/#//dev/td-ssd}"
}

tool_refuses() {
	"${@:2}" >/dev/null 2>refusal && fail "'${*:2}' succeeded"
	assert_match "$(<refusal)" "$1" "the refusal of '${*:2}'"
}
