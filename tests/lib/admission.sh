# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Watching what is cached, in a pool called "pool". An EXTENT is a MiB's number.
#
#   admission_pool MEMBERS SIZE [KEY VALUE...]   a new one, with no prefetch and no price
#   admission_fill                      leaves it no free space
#   extent_io read|write EXTENT KIB...  requests one after another, from its start
#   extent_probe EXTENT                 4 KiB reads, one in each block
#   class_count CLASS FILE
#   assert_extent EXTENT cached|uncached   its last block

ADMISSION_POOL=/dev/mapper/pool

admission_pool() {
	local members=()

	[[ ! -e $ADMISSION_POOL ]] || pool_remove pool
	td_destroy_all
	td_create origin 1G
	while ((${#members[@]} < $1)); do
		td_create "ssd${#members[@]}" "$2"
		members+=("/dev/td-ssd${#members[@]}")
	done
	pool_create pool /dev/td-origin "${members[@]}" -- prefetch_kib 0 min_residence 0 write_price 0 \
		"${@:3}"
}

admission_fill() {
	dd if=$ADMISSION_POOL of=/dev/null bs=1M skip=900 iflag=direct status=none \
		count=$(($(pool_status pool size_bytes) / 1048576 + 1))
	assert_eq "$(pool_status pool used_bytes)" "$(pool_status pool size_bytes)" "space in use"
}

extent_io() {
	local offset=$(($2 * 1024)) commands=() kib

	for kib in "${@:3}"; do
		commands+=(-c "p$1 -q -b ${kib}k ${offset}k ${kib}k")
		offset=$((offset + kib))
	done
	xfs_io -d "${commands[@]}" $ADMISSION_POOL
}

extent_probe() {
	local commands=() extent block

	for extent; do
		for block in {0..15}; do
			commands+=(-c "pread -q $((extent * 1024 + block * 64))k 4k")
		done
	done
	xfs_io -rd "${commands[@]}" $ADMISSION_POOL
}

class_count() {
	pool_get pool "classes/$1/$2"
}

assert_extent() {
	local before

	before=$(pool_status pool read_hits)
	sectors_read $ADMISSION_POOL $(($1 * 2048 + 2040)) 8
	assert_eq $(($(pool_status pool read_hits) - before)) "$([[ $2 == cached ]] && echo 1 || echo 0)" \
		"hits on extent $1, which should be $2"
}
