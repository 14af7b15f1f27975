# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the guests share. Lines that begin with @ are for the host; see machine.sh.

set -euo pipefail
shopt -s nullglob
export TMPDIR=/run SYSTEMD_PAGER='' DEBIAN_FRONTEND=noninteractive PATIENCE=120
cd /root
# shellcheck source=tests/lib/assert.sh
. ./assert.sh

give_up() {
	set +e
	journalctl -b -n 20
	journalctl -b -u 'aclb-*'
	lsblk -o NAME,SERIAL,FSTYPE,LABEL,MOUNTPOINT
	echo @reset
}

# take_step [FUNCTION]: by default, the one that the kernel's command line names.
take_step() {
	if (($#)); then
		"$1"
	else
		set -E
		trap 'echo "FAIL: line $LINENO: $BASH_COMMAND" >&2' ERR
		trap '(($? == 0)) || give_up' EXIT
		"$(grep -oP ' step=\K[^ .]+' /proc/cmdline)"
	fi
}
