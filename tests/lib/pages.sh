# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The rig, with the page log.
#
#   pages_new SEATS [KEY VALUE...]   as rig_new
#   pages_scatter COUNT [SHIFT]      writes 4 KiB to each of so many blocks, SHIFT sectors in
#   pages_tear DISK                  cuts the power during a FUA write to sectors 3 to 10, whose
#                                    records have landed, and whose data has but for on DISK
#   pages_used                       prints the KiB that the members' data takes
#
# The first slot that a new member lends is its ledger, so the cells come after that.

# shellcheck disable=SC2034
PAGES_LEDGER=2176+128 PAGES_CELLS=2304+5888

pages_new() {
	rig_new "$1" page_ram_mib auto "${@:2}"
}

pages_scatter() {
	local block

	for ((block = 0; block < $1; block++)); do
		rig_put $((block * 128 + ${2:-0})) 8
	done
}

_pages_only_held() {
	(($(td_count ssd0 fuas) >= $2 && $(td_count "$1" in_flight) == 1))
}

pages_tear() {
	local fuas

	fuas=$(td_count ssd0 fuas)
	cp model before
	td_set "$1" hold="write@$PAGES_CELLS"
	rig_put 3 8 oflag=dsync 2>/dev/null &
	td_wait_held "$1"
	eventually 10 _pages_only_held "$1" $((fuas + 2))
	td_cut
	wait $! || true
	rig_stop
	td_release "$1"
	td_restore
	cp before model
}

pages_used() {
	echo $(($(pool_status pool used_bytes) / 1024))
}
