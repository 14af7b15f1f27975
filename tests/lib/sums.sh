# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The rig, with SSDs that return wrong data, and with a witness.
#
#   sums_settle                    waits until all checksums are durable
#   sums_rot DISK [FIRST COUNT]    alters sectors of its slots, durably; by default all but
#                                  the first slot, which may be a ledger
#   sums_scrub                     orders one, and waits for its end
#   sums_errors MEMBER             prints its count of sectors that did not match
#   sums_new SEATS [KEY VALUE...]  as rig_new, with the test disk "witness" as that
#   sums_start SEATS [KEY VALUE...]   likewise for rig_start
#   sums_rest                      waits until the members have caught up, and marks are cleared

sums_settle() {
	rig_awaits unsettled_bytes=0
}

sums_rot() {
	local first=${2:-128}

	rig_scribble "$1" $((RIG_DATA_SECTOR + first)) "${3:-$((8192 - RIG_DATA_SECTOR - first))}"
}

sums_scrub() {
	pool_message pool scrub
	rig_awaits scrub_bytes=0
}

sums_errors() {
	pool_get pool "members/$1/checksum_errors"
}

sums_new() {
	rig_new "$@"
	td_create witness 4K keep=0
	pool_message pool witness /dev/td-witness
}

sums_start() {
	rig_start "$@" witness /dev/td-witness
}

_sums_quiet() {
	local before

	before=$(td_changes /dev/td-ssd*)
	sleep 2
	(($(td_changes /dev/td-ssd*) == before))
}

sums_rest() {
	sums_settle
	eventually 60 _sums_quiet
}
