# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Single direct requests, for cases that follow particular sectors. FIRST and
# COUNT are in 512-byte sectors, and BYTE is two hex digits.
#
#   sectors_write DEVICE FIRST COUNT BYTE
#   sectors_read DEVICE FIRST COUNT
#   sectors_cache DEVICE FIRST COUNT     reads, and waits for the fills too
#   sectors_discard DEVICE FIRST COUNT, sectors_zero
#   sectors_show DEVICE FIRST COUNT      prints runs, such as "3xaa 125x00"
#   assert_sectors DEVICE FIRST RUNS     reads as many sectors as RUNS has
#   assert_cached DEVICE FIRST RUNS      likewise, with no read of td-origin
#   assert_uncached DEVICE FIRST RUNS    likewise, with some
#   origin_reads POOL                    counts those, but not the hits that spilled
#   hold_member_data POOL INDEX DISK     gates writes to its slots, not its metadata

sectors_write() {
	xfs_io -d -c "pwrite -q -S 0x$4 -b $(($3 * 512)) $(($2 * 512)) $(($3 * 512))" "$1"
}

sectors_read() {
	dd if="$1" of="${4:-/dev/null}" bs=$(($3 * 512)) skip=$(($2 * 512)) count=1 \
		iflag=direct,skip_bytes status=none
}

# A read of a block that is being stored waits until it has been.
sectors_cache() {
	local read="pread -q -b $(($3 * 512)) $(($2 * 512)) $(($3 * 512))"

	xfs_io -rd -c "$read" -c "$read" "$1"
}

sectors_discard() {
	blkdiscard --force --offset $(($2 * 512)) --length $(($3 * 512)) "${@:4}" "$1"
}

sectors_zero() {
	sectors_discard "$@" --zeroout
}

sectors_show() {
	local offset word start=0 previous='' runs=()

	# od prints a line only where the contents change, and the length last.
	while read -r offset word; do
		[[ $offset != '*' ]] || continue
		offset=$((10#$offset))
		((offset % 512 == 0)) || runs+=(torn)
		[[ -z $previous ]] || runs+=("$(((offset - start) / 512))x${previous:0:2}")
		start=$offset previous=$word
	done < <(sectors_read "$@" /dev/stdout | od -Ad -tx8 -w8)
	echo "${runs[*]}"
}

assert_sectors() {
	local run count=0

	for run in $3; do
		count=$((count + ${run%x*}))
	done
	assert_eq "$(sectors_show "$1" "$2" $count)" "$3" "$1 from sector $2"
}

# A busy host makes a member seem slow, and its hits then go to the origin.
origin_reads() {
	echo $(($(td_count origin reads) - $(pool_status "$1" spilled_reads)))
}

assert_cached() {
	local before

	before=$(origin_reads "${1##*/}")
	assert_sectors "$@"
	assert_eq "$(origin_reads "${1##*/}")" "$before" "reads of the origin"
}

assert_uncached() {
	local before

	before=$(origin_reads "${1##*/}")
	assert_sectors "$@"
	assert_gt "$(origin_reads "${1##*/}")" "$before" "reads of the origin"
}

# The slots come last on a member, and fill one that is a whole number of blocks.
hold_member_data() {
	local count=$(($(pool_get "$1" "members/$2/size_bytes") / 512))

	td_set "$3" "hold=write@$(($(<"/sys/block/td-$3/size") - count))+$count"
}
