# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# aclb check and aclb recover, on the rig's disks.
#
#   offline_recover SEATS [OPTION...]
#   offline_check STATUS REGEX ARGUMENT...   aclb check exits so, and prints that
#   offline_refuses REGEX SEATS [OPTION...]  recover says that, and writes nothing
#   offline_forge DISK FIELD VALUE           see forge.py
#   offline_tangle SEED [KEY VALUE...]       a crashed pool of three, with forge-cells.py's claims
#                                            over a page in block 0 and a slot in block 1
#   offline_recover_images SEATS             recovers copies of the disks, into origin.img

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
	python3 -BES "$TESTS/lib/forge.py" "/dev/td-$1" "${@:2}"
}

offline_tangle() {
	local block

	pages_new 012 "${@:2}"
	rig_put 50 8
	# So that each member has a ledger, and has it first.
	for block in 2 3 4; do
		rig_put $((block * 128)) 8
	done
	rig_put 128 128 conv=fsync
	rig_crash
	python3 -BES "$TESTS/lib/forge-cells.py" "$1" /dev/td-ssd*
	offline_check 0 '(pages +[1-9][0-9] claimed.*){3}' /dev/td-ssd*
}

offline_recover_images() {
	local seats=${1//-/} images=() i

	rig_read 0 32768 /dev/td-origin >origin.img
	for ((i = 0; i < ${#seats}; i++)); do
		images+=("ssd${seats:i:1}.img")
		rig_read 0 8192 "/dev/td-ssd${seats:i:1}" >"${images[i]}"
	done
	aclb recover --origin origin.img "${images[@]}"
}
