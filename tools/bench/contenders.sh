# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # models.sh or slices.sh sets the devices.
#
# The caches. cache_start puts $contender on $origin and $ssds, and sets $device.
# cache_stop also copes with a start that got only part of the way.

STRIPE=$PREFIX-stripe
CACHED=$PREFIX-cached
CHUNK_SECTORS=128
# The mixed pool's speeds are 4:4:1:1.
WEIGHTED_LEGS=(0 1 0 1 2 0 1 0 1 3)

# The sysfs directories of bcache's backing and cache device, while it runs
bcache_parts=()

# stripe_create SSD_INDEX...: an SSD that is named again gives its next part.
stripe_create() {
	local -A uses=() taken=()
	local legs=() most=0 sectors i

	for i; do
		uses[$i]=$((${uses[$i]:-0} + 1))
		((uses[$i] <= most)) || most=${uses[$i]}
	done
	sectors=$(($(blockdev --getsz "${ssds[0]}") / most / CHUNK_SECTORS * CHUNK_SECTORS))
	for i; do
		legs+=("${ssds[i]}" $((${taken[$i]:-0} * sectors)))
		taken[$i]=$((${taken[$i]:-0} + 1))
	done
	dmsetup create "$STRIPE" --table "0 $(($# * sectors)) striped $# $CHUNK_SECTORS ${legs[*]}"
}

# A peer takes one cache device; this sets $fast to it.
join_ssds() {
	fast=/dev/mapper/$STRIPE
	if [[ $contender == *-weighted ]]; then
		stripe_create "${WEIGHTED_LEGS[@]}"
	elif ((${#ssds[@]} > 1)); then
		stripe_create "${!ssds[@]}"
	else
		fast=${ssds[0]}
	fi
}

map_origin() {
	dmsetup create "$CACHED" --table "0 $(blockdev --getsz "$origin") $*"
}

start_aclb() {
	local settings=() extra i

	case $contender in
	aclb | aclb-untuned | aclb-mistuned) ;;
	aclb-mirror) settings=(dirty_copies 2) ;;
	aclb-64)
		# They divide the data that is read, so that all of them are busy.
		for ((i = 0; i < 256; i++)); do
			settings+=("stream.s$i.range" "$((i * HIT_MIB * 8))-$(((i + 1) * HIT_MIB * 8 - 1))")
		done
		;;
	*) settings=(placement "${contender#aclb-}") ;;
	esac
	read -ra extra <<<"$ACLB_BENCH_SET"
	modprobe dm-aclb
	pool_create "$CACHED" "$origin" "${ssds[@]}" -- mode writeback "${extra[@]}" "${settings[@]}"
}

kernel_name() {
	basename "$(readlink -f "/sys/dev/block/$(stat -Lc %Hr:%Lr "$1")")"
}

# await COMMAND...: for up to a minute.
await() {
	local try

	for ((try = 0; try < 600; try++)); do
		"$@" && return
		sleep 0.1
	done
	die "gave up waiting for: $*"
}

# udev may have got there first.
register_bcache() {
	echo "$1" 2>/dev/null >/sys/fs/bcache/register || true
	await test -e "/sys/class/block/$(kernel_name "$1")/bcache"
}

start_bcache() {
	local backing bucket=512k

	# It refuses a cache that has no more than 512 buckets of that default size.
	(($(blockdev --getsize64 "$fast") > 256 << 20)) || bucket=128k
	modprobe bcache
	make-bcache --wipe-bcache --writeback --bucket $bucket -C "$fast" -B "$origin" >/dev/null
	bcache_parts=("/sys/class/block/$(kernel_name "$origin")/bcache"
		"/sys/class/block/$(kernel_name "$fast")/bcache")
	backing=${bcache_parts[0]}
	register_bcache "$fast"
	register_bcache "$origin"
	await test -e "$backing/cache"
	echo writeback >"$backing/cache_mode"
	echo 0 >"$backing/sequential_cutoff"
	echo 0 >"$backing/cache/congested_read_threshold_us"
	echo 0 >"$backing/cache/congested_write_threshold_us"
	device=/dev/$(basename "$(readlink -f "$backing/dev")")
	await test -b "$device"
}

stop_bcache() {
	local part

	[[ ! -e ${bcache_parts[0]} ]] || echo 1 >"${bcache_parts[0]}/stop"
	[[ ! -e ${bcache_parts[1]} ]] || echo 1 >"${bcache_parts[1]}/set/stop"
	for part in "${bcache_parts[@]}"; do
		await test ! -e "$part"
	done
	# It closes the devices a moment after their directories have gone.
	sleep 1
	bcache_parts=()
}

cache_start() {
	device=/dev/mapper/$CACHED
	[[ $contender == aclb* ]] || join_ssds
	case $contender in
	aclb*) start_aclb ;;
	bcache*) start_bcache ;;
	dm-cache*)
		modprobe -a dm-cache dm-cache-smq
		map_origin cache "$metadata" "$fast" "$origin" $CHUNK_SECTORS 1 writeback \
			smq 2 migration_threshold 65536
		;;
	dm-writecache) map_origin writecache s "$origin" "$fast" 4096 0 ;;
	dm-linear) map_origin linear "$origin" 0 ;;
	esac
}

remove_mapping() {
	! dmsetup info "$1" &>/dev/null || dmsetup remove --retry "$1"
}

cache_stop() {
	[[ -z ${bcache_parts[*]} ]] || stop_bcache
	remove_mapping "$CACHED"
	remove_mapping "$STRIPE"
}

# save_counters DIRECTORY
save_counters() {
	[[ $contender != bcache* && -e $device ]] || return 0
	dmsetup status --noflush "$CACHED" >"$1/status"
	[[ $contender != aclb* ]] ||
		(cd "$(pool_sysfs "$CACHED")" && grep -r '' members | sort -V) >"$1/members"
}
