# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Failures of the allocations that dm-aclb makes, on the debug kernel. KIND is
# failslab or fail_page_alloc.
#
#   alloc_faults_start KIND INTERVAL TIMES   fails one in INTERVAL, up to TIMES
#   alloc_faults_stop KIND
#   alloc_faults_left KIND                   prints what remains of TIMES

ALLOC_FAULTS=/sys/kernel/debug

alloc_faults_start() {
	local setting text

	if [[ ! -s $TMPDIR/.module-text ]]; then
		grep -F '[dm_aclb]' /proc/kallsyms | grep -i '^[0-9a-f]* t ' | grep -v _module |
			sort | cut -d ' ' -f 1 | sed -n '1p; $p' >"$TMPDIR/.module-text"
	fi
	mapfile -t text <"$TMPDIR/.module-text"
	if [[ $1 == fail_page_alloc ]]; then
		echo 0 >"$ALLOC_FAULTS/$1/min-order"
		echo N >"$ALLOC_FAULTS/$1/ignore-gfp-highmem"
	fi
	for setting in "require-start=0x${text[0]}" "require-end=0x${text[1]}" stacktrace-depth=16 \
		ignore-gfp-wait=N verbose=0 "interval=$2" "times=$3" probability=100; do
		echo "${setting#*=}" >"$ALLOC_FAULTS/$1/${setting%%=*}"
	done
}

alloc_faults_stop() {
	echo 0 >"$ALLOC_FAULTS/$1/probability"
}

alloc_faults_left() {
	echo "$(<"$ALLOC_FAULTS/$1/times")"
}
