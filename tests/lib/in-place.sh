# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# A device that is cached in place by the pool called "pool", and a file on it, mnt/file.
#
#   in_place_is NAME      a condition: it is cached, and nothing is left over
#   in_place_is_not NAME  a condition: it is not, and nothing is left over
#   in_place_put          overwrites the file where it lies, and syncs it
#   in_place_check        the file is as it was last written, past the page cache

in_place_counts() {
	local tables

	tables=$(dmsetup table)
	echo "$(grep -c "^$1: .* aclb-volume " <<<"$tables")" \
		"$(grep -c '^aclb-origin-[0-9]*: 0 ' <<<"$tables")"
}

in_place_is() {
	prints '1 1' in_place_counts "$1"
}

in_place_is_not() {
	prints '0 0' in_place_counts "$1"
}

in_place_put() {
	seq "$((1000000 + RANDOM * 100))" 9999999 | head -c 512K >expected || [[ -s expected ]]
	dd if=expected of=mnt/file bs=16k oflag=direct conv=notrunc,fsync status=none
}

in_place_check() {
	dd if=mnt/file bs=16k iflag=direct status=none | cmp - expected || fail "the file has changed"
}
