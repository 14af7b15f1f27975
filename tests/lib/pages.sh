# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The rig, with the page log.
#
#   pages_new SEATS [KEY VALUE...]   as rig_new
#   pages_scatter COUNT [SHIFT]      writes 4 KiB to each of so many blocks, SHIFT sectors in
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

pages_used() {
	echo $(($(pool_status pool used_bytes) / 1024))
}
