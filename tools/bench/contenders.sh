# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # models.sh or real.sh sets the devices.
#
# The caches. cache_start puts $contender on $origin and $ssds, and sets $device.
# cache_stop also copes with a start that got only part of the way.

CACHED=$PREFIX-cached
BCACHE_HEADER_SECTORS=16

# The sysfs directories of bcache's backing and cache device, while it runs
bcache_parts=()
# Where aclb remembers its pool
aclb_record=''
# dm-cache's, unless it is to share the SSDs
metadata=''

map_origin() {
	dmsetup create "$CACHED" --table "0 $(blockdev --getsz "$origin") $*"
}

start_aclb() {
	local flags=() settings=() words i

	[[ $contender != aclb-single ]] || flags=(--dirty-copies 1)
	if [[ $contender == aclb-64 ]]; then
		# They divide the data that is read, so that all of them are busy.
		for ((i = 0; i < 256; i++)); do
			settings+=("stream.s$i.range" "$((i * HIT_MIB * 8))-$(((i + 1) * HIT_MIB * 8 - 1))")
		done
	fi
	read -ra words <<<"$ACLB_BENCH_SET"
	for ((i = 0; i < ${#words[@]}; i += 2)); do
		case ${words[i]} in
		block_kib | sector_size) flags+=("--${words[i]/_/-}" "${words[i + 1]}") ;;
		*) settings+=("${words[@]:i:2}") ;;
		esac
	done

	modprobe dm-aclb
	aclb create "$CACHED" --origin "$origin" --mode writeback "${flags[@]}" "${ssds[@]}" >/dev/null
	aclb_record=/etc/aclb/pools/$(pool_status "$CACHED" uuid).conf
	((${#settings[@]} == 0)) || pool_reload "$CACHED" "$origin" "${ssds[@]}" -- "${settings[@]}"
}

# md's first MiB was wiped, but its data begins after that.
blank_fast() {
	dd if=/dev/zero of="$fast" bs=4k count=1 oflag=direct conv=fsync,nocreat status=none
}

# As LVM's cachevol does, it cuts $metadata from the start of $fast.
cut_off_metadata() {
	local sectors cut

	blank_fast
	sectors=$(blockdev --getsz "$fast")
	cut=$(((sectors / 1024 / 2048 + 1) * 2048))
	dmsetup create "$PREFIX-metadata" --table "0 $cut linear $fast 0"
	dmsetup create "$PREFIX-data" --table "0 $((sectors - cut)) linear $fast $cut"
	metadata=/dev/mapper/$PREFIX-metadata fast=/dev/mapper/$PREFIX-data
}

start_dm_cache() {
	[[ $metadata ]] || cut_off_metadata
	modprobe -a dm-cache dm-cache-smq
	map_origin cache "$metadata" "$fast" "$origin" "$CHUNK_SECTORS" 2 metadata2 writeback \
		smq 2 migration_threshold 65536
}

# Its block is the sector of its device, and real traces are not aligned to 4 KiB.
start_dm_writecache() {
	local block_bytes=4096

	[[ $scenario != trace-* ]] || block_bytes=512
	blank_fast
	map_origin writecache s "$origin" "$fast" $block_bytes 0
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
	await test -e "$(sysfs_of "$1")/bcache"
}

start_bcache() {
	local backing bucket_kib=512

	# It refuses a cache that has no more than 512 buckets.
	while (($(size_mib_of "$fast") * 1024 / bucket_kib <= 512)); do
		bucket_kib=$((bucket_kib / 2))
	done
	modprobe bcache
	wipefs --all --quiet "$fast"
	make-bcache --wipe-bcache --writeback --bucket ${bucket_kib}k -C "$fast" -B "$origin" >/dev/null
	bcache_parts=("$(sysfs_of "$origin")/bcache" "$(sysfs_of "$fast")/bcache")
	backing=${bcache_parts[0]}
	register_bcache "$fast"
	register_bcache "$origin"
	await test -e "$backing/cache"
	echo writeback >"$backing/cache_mode"
	if [[ $contender != bcache-defaults ]]; then
		echo 0 >"$backing/sequential_cutoff"
		echo 0 >"$backing/cache/congested_read_threshold_us"
		echo 0 >"$backing/cache/congested_write_threshold_us"
	fi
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
	case $contender in
	aclb*) start_aclb ;;
	disk) device=$origin ;;
	dm-linear) map_origin linear "$origin" 0 ;;
	*) array_start ;;&
	bcache*) start_bcache ;;
	dm-cache*) start_dm_cache ;;
	dm-writecache*) start_dm_writecache ;;
	esac
}

# Instead of a cache: what it will find on the origin, as $device.
volume_start() {
	local offset=0

	[[ $contender != bcache* ]] || offset=$BCACHE_HEADER_SECTORS
	device=/dev/mapper/$CACHED
	dmsetup create "$CACHED" --table "0 $((span_mib << 11)) linear $origin $offset"
}

cache_stop() {
	local name

	[[ -z ${bcache_parts[*]} ]] || stop_bcache
	for name in "$CACHED" "$PREFIX"-{metadata,data}; do
		remove_mapping "$name"
	done
	[[ -z $aclb_record ]] || rm -f "$aclb_record" "${aclb_record%.conf}.witness"
	array_stop
}

# save_counters DIRECTORY
save_counters() {
	[[ -e /dev/mapper/$CACHED ]] || return 0
	dmsetup status --noflush "$CACHED" >"$1/status"
	[[ $contender != aclb* ]] ||
		(cd "$(pool_sysfs "$CACHED")" && grep -r '' members | sort -V) >"$1/members"
}
