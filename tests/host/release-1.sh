#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: pools pass between the release with format 1 and this one, and its tools' cases pass
# Slow: yes
#
# Usage: release-1.sh [pools|commands]
#
# That release is built from the git history, for the newest kernel that it knew.

set -euo pipefail
# shellcheck source=tools/lib/host.sh
. "$(dirname "$0")/../../tools/lib/host.sh"

COMMIT=5cea334
KERNEL=6.12
OLD=$BUILD/release-1

build_release() {
	need git libinih-dev:/usr/include/ini.h
	git -C "$ROOT" cat-file -e $COMMIT || die "this needs a clone with the history back to $COMMIT"
	mkdir -p "$OLD/source"
	git -C "$ROOT" archive $COMMIT | tar -x -C "$OLD/source"
	"$ROOT/tools/vm/packages" $KERNEL
	ACLB_SRC=$OLD/source ACLB_BUILD=$OLD "$ROOT/tools/vm/build" $KERNEL
}

in_vm() {
	"$ROOT/tools/vm/run" --kernel $KERNEL --cpus 1 --timeout 3600 --out "$OLD/out" -- "$@"
}

check_pools() {
	in_vm env TMPDIR=/tmp "OLD_MODULE=$OLD/$KERNEL/dm-aclb/dm-aclb.ko" \
		"OLD_ACLB=$OLD/userspace/bin/aclb" tests/run-case "$ROOT/tests/release/pools.sh"
}

update_expectations() {
	# This one forges a version that is too new.
	sed -i 's/^all_refuse version 2 /all_refuse version 99 /' tool-check.sh
	# These expect data in the first slot, where a pool with pages has a ledger.
	sed -i 's/^rig_new .*/& page_ram_mib 0/' tool-check.sh recover-refusals.sh
	# The index takes less RAM.
	sed -i 's/RAM: +5\\.6 KiB/RAM: +2\\.7 KiB/' tool-create.sh
	sed -i 's/needs 1\[56\]\[0-9\]{3} MiB/needs 7[0-9]{3} MiB/' refuse-sizes.sh
	# check now reads the dirty data, and so finds that some cannot be read.
	sed -i "s/^offline_check 0 'dirty +64.0 KiB'/offline_check 3 'dirty +64.0 KiB'/" \
		recover-refusals.sh
	# top has a line more, of what the pool saves.
	sed -i 's/streams 1-14 of/streams 1-13 of/' tool-top.sh
	# The witness lies beside the record.
	sed -i 's|^records=(/etc/aclb/pools/\*)|records=(/etc/aclb/pools/*.conf)|' tiers-recover.sh
}

# Its cases and their libraries, with today's module and programs.
check_commands() {
	local names

	mapfile -t names < <(cd "$OLD/source/tests/cases" &&
		basename -s .sh {tool,recover}-*.sh {fixtures,manual,only-root,tune-daemon}.sh \
			tiers{,-assemble,-recover}.sh refuse-{kinds,sizes}.sh sharing-metrics.sh)
	(cd "$OLD/source/tests/cases" && update_expectations)
	"$ROOT/tools/vm/programs" promtool >/dev/null
	in_vm "$OLD/source/tests/selftest" "${names[@]}"
}

[[ $* =~ ^(pools|commands)?$ ]] || die "usage: release-1.sh [pools|commands]"
build_release
[[ $* == commands ]] || check_pools
[[ $* == pools ]] || check_commands
