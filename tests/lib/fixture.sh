# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The pools of tests/fixtures/, once they are unpacked.
#
#   fixture_restore stopped|cut   makes the test disks origin, ssd0 and ssd1 of that pool

# What the volume begins with
# shellcheck disable=SC2034
FIXTURE_HEAD="3x11 130xaa 167x11 1xbb 723x11 8x00"

fixture_restore() {
	local disk

	td_destroy_all
	for disk in origin ssd0 ssd1; do
		td_create $disk "$(stat -c %s "$1/$disk")"
		dd if="$1/$disk" of=/dev/td-$disk bs=64k oflag=direct conv=sparse,fsync status=none
	done
}
