# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Modelled devices from aclb-model.ko, which the tests have on the newest kernel only.
# Each appears as /dev/NAME, and takes RAM only for what is written and not zero.
# An SSD starts as if all of it had been written.
#
#   model_disk NAME MIB
#   model_ssd NAME MIB [KEY=VALUE...]   the keys and defaults are in the function
#   model_count NAME busy_ns|flash_bytes   of a disk; of an SSD
#   model_remove NAME...

MODEL_CONTROL=/sys/module/aclb_model/parameters

model_control() {
	[[ -d $MODEL_CONTROL ]] || modprobe aclb-model || return
	echo "${*:2}" >"$MODEL_CONTROL/$1"
}

model_disk() {
	model_control disk "$1" "$2"
}

model_ssd() {
	local -A ssd=([channels]=8 [dies]=16 [read_us]=36 [program_us]=185 [flush_us]=1000
		[spare_percent]=7 [streams]=1)
	local pair

	for pair in "${@:3}"; do
		[[ -v ssd[${pair%%=*}] ]] || ! echo "an SSD has no '${pair%%=*}'" >&2 || return
		ssd[${pair%%=*}]=${pair#*=}
	done
	model_control ssd "$1" "$2" "${ssd[channels]}" "${ssd[dies]}" "${ssd[read_us]}" \
		"${ssd[program_us]}" "${ssd[flush_us]}" "${ssd[spare_percent]}" "${ssd[streams]}"
}

model_count() {
	echo "$(<"/sys/block/$1/model/$2")"
}

model_remove() {
	local name

	for name; do
		model_control remove "$name" || return
	done
}
