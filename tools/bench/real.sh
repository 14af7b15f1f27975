# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034  # It shares variables with measure.
#
# Real devices, in place of models.sh. $ACLB_BENCH_DEVICES is the origin and then the SSDs.
# They are cut down to the model's sizes, unless $ACLB_BENCH_WHOLE is set.

# Those that have to be wiped
taken=()

# real_cache_mib SCENARIO SSD...
real_cache_mib() {
	local device mib=0

	if [[ -z $ACLB_BENCH_WHOLE ]]; then
		echo "${CACHE_MIB_OF[${POOL_OF[$1]}]}"
		return
	fi
	for device in "${@:2}"; do
		mib=$((mib + $(size_mib_of "$device")))
	done
	echo $mib
}

# real_span_mib SCENARIO ORIGIN SSD...: fails if the origin is too small.
real_span_mib() {
	local cache_mib span_mib room_mib=$(($(size_mib_of "$2") - 1))

	cache_mib=$(real_cache_mib "$1" "${@:3}")
	span_mib=$(span_mib_of "$1" "$cache_mib" $room_mib)
	[[ ${SPAN_OF[$1]} != wide ]] || ((span_mib >= 4 * cache_mib)) || return
	((span_mib <= room_mib)) && echo "$span_mib"
}

# Every contender takes a device for new if its first MiB is zero, and it has no signature.
wipe() {
	wipefs --all --force --quiet "$1"
	dd if=/dev/zero of="$1" bs=1M count=1 oflag=direct conv=fsync,nocreat status=none
}

# take NAME DEVICE MIB: add it, or a slice of it, to $taken.
take() {
	if [[ $ACLB_BENCH_WHOLE ]]; then
		# fio would split a name at its colons.
		taken+=("$(realpath "$2")")
	else
		dmsetup create "$PREFIX-$1" --table "0 $(($3 << 11)) linear $2 0"
		taken+=("/dev/mapper/$PREFIX-$1")
	fi
	wipe "${taken[-1]}"
}

devices_create() {
	local real i

	read -ra real <<<"$ACLB_BENCH_DEVICES"
	cache_mib=$(real_cache_mib "$1" "${real[@]:1}")
	span_mib=$(real_span_mib "$1" "${real[@]}")
	take origin "${real[0]}" $((span_mib + 1))
	for ((i = 1; i < ${#real[@]}; i++)); do
		take "ssd$i" "${real[i]}" $((cache_mib / (${#real[@]} - 1)))
	done
	origin=${taken[0]} ssds=("${taken[@]:1}")
}

# A header left behind would make udev start that cache at the next boot.
devices_remove() {
	local device

	for device in "${taken[@]}"; do
		wipe "$device" || say "$device could not be wiped"
		[[ $ACLB_BENCH_WHOLE ]] || remove_mapping "${device##*/}"
	done
}

# precondition SSD...: twice, since the first pass leaves the spare space erased.
precondition() {
	local device jobs=()

	say "writing all of $* twice"
	for device; do
		jobs+=(--name=precondition --filename="$(realpath "$device")")
	done
	fio --direct=1 --ioengine=libaio --iodepth=32 --rw=write --bs=128k --loops=2 \
		--refill_buffers --allow_file_create=0 --output=/dev/null "${jobs[@]}"
}
