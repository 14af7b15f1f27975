# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2153,SC2154  # It shares variables with measure.
#
# The scenarios in which several volumes share a pool.

# The mapped devices that were made here, the latest first
mappings=()

# add_mapping NAME SECTORS TARGET...: it appears as /dev/mapper/$PREFIX-NAME.
add_mapping() {
	dmsetup create "$PREFIX-$1" --table "0 ${*:2}"
	mappings=("$PREFIX-$1" "${mappings[@]}")
}

# swap_table NAME TARGET...
swap_table() {
	dmsetup reload "$PREFIX-$1" --table "0 $(blockdev --getsz "/dev/mapper/$PREFIX-$1") ${*:2}"
	dmsetup resume "$PREFIX-$1"
}

# shared_pool_start SSD...
shared_pool_start() {
	local settings

	read -ra settings <<<"mode writeback dirty_copies 2 $ACLB_BENCH_SET"
	modprobe dm-aclb
	add_mapping cached 8 aclb-pool $# "$@" ${#settings[@]} "${settings[@]}"
}

# attach NAME ORIGIN: sets $device.
attach() {
	add_mapping "$1" "$(blockdev --getsz "$2")" aclb-volume "/dev/mapper/$CACHED" "$2" "$1"
	device=/dev/mapper/$PREFIX-$1
}

# attach_slices COUNT SECTORS: so many volumes, v0 and on, each of a slice of the origin.
# dmsetup takes longer to start than to make a device.
attach_slices() {
	local i slices='' volumes=''

	for ((i = 0; i < $1; i++)); do
		slices+=";$PREFIX-slice$i,,,,0 $2 linear $origin $((i * $2))"
		volumes+=";$PREFIX-v$i,,,,0 $2 aclb-volume /dev/mapper/$CACHED"
		volumes+=" /dev/mapper/$PREFIX-slice$i v$i"
		mappings=("$PREFIX"-{v,slice}"$i" "${mappings[@]}")
	done
	dmsetup create --concise "${slices#;}"
	dmsetup create --concise "${volumes#;}"
}

remove_mappings() {
	((${#mappings[@]})) || return 0
	# A hung origin is a suspended one.
	dmsetup resume "${mappings[@]}"
	dmsetup remove --retry "${mappings[@]}"
	mappings=()
}

# start_load COMMAND...: it goes on until end_load. COMMAND takes fio's options.
start_load() {
	"$@" --runtime=3600 --trigger-file="$scratch/enough" --aux-path="$scratch" &
	load=$!
}

end_load() {
	kill -0 "$load" || die "the load ended too early"
	touch "$scratch/enough"
	wait "$load"
}

# The set does not fit, so any space that it is denied costs it hits.
busy_hit_percent() {
	local reads=(--size="$(share 125)" --norandommap) hits misses

	attach busy "$origin"
	seed=$((run * 1000))
	warm "${reads[@]}" --io_size="$(share 300)"
	hits=$(pool_status "$PREFIX-busy" read_hits) misses=$(pool_status "$PREFIX-busy" read_misses)
	prepare "${reads[@]}" --rw=randread --bs=8k --io_size="$(share 50)"
	hits=$(($(pool_status "$PREFIX-busy" read_hits) - hits))
	misses=$(($(pool_status "$PREFIX-busy" read_misses) - misses))
	awk "BEGIN { print 100 * $hits / ($hits + $misses) }" >"$result/$1"
}

# The idle volumes have filled the pool first, with data that they read often and then wrote.
workload_idle_volumes() {
	local disk

	shared_pool_start "${ssds[@]}"
	busy_hit_percent alone
	remove_mappings
	devices_remove
	devices_create "$scenario"

	shared_pool_start "${ssds[@]}"
	for disk in disk{1,2,3}; do
		model_disk "$disk" "$span_mib"
		attach "$disk" "/dev/$disk"
		warm --size="$(share 33)" --loops=4
		prepare --rw=randwrite --bs=64k --size="$(share 10)"
	done
	busy_hit_percent shared
}

# The fourth volume reads and writes apart, so that it goes on writing once its reads are stuck.
workload_hung_origin() {
	local zones=(--bs=8k --random_distribution=zoned:90/3:10/97) disk load other
	local others=(--rw=randrw --rwmixread=70 --iodepth=8 --fsync=64 --norandommap
		--ramp_time=5 --runtime=5)
	local jobs=()

	shared_pool_start "${ssds[@]}"
	for disk in disk{1,2,3}; do
		model_disk "$disk" "$span_mib"
		attach "$disk" "/dev/$disk"
		warm_fully --size="$(share 12)"
		jobs+=("$device")
	done
	add_mapping cable $((span_mib << 11)) linear "$origin" 0
	attach fourth "/dev/mapper/$PREFIX-cable"
	warm_fully --size="$(share 12)"
	beside writer "$device" --rw=randwrite "${zones[@]}" --iodepth=64 --rate_iops=300 \
		--norandommap --time_based
	start_load timed fourth --rw=randread "${zones[@]}" --iodepth=64 --rate_iops=700 \
		--runtime=3600 "${other[@]}"

	on_each before "${jobs[*]}" "${zones[@]}" "${others[@]}"
	dmsetup suspend --noflush --nolockfs "$PREFIX-cable"
	on_each fio "${jobs[*]}" "${zones[@]}" "${others[@]}"
	dmsetup resume "$PREFIX-cable"
	end_load
}

# on_each NAME 'DEVICE...' OPTION...: records one job on each device, and reports them as one.
on_each() {
	local each jobs=()

	for each in $2; do
		jobs+=(--name=job --filename="$each")
	done
	fio --eta=never --max-jobs=32 --output-format=json --output="$result/$1.json" --thread \
		--direct=1 --ioengine=libaio --disk_util=0 --group_reporting --unified_rw_reporting=1 \
		--randrepeat=0 --randseed=$((++seed)) --time_based "${@:3}" "${jobs[@]}"
}

change_nothing() {
	sleep 1
}

change_attach() {
	swap_table guest aclb-volume "/dev/mapper/$CACHED" /dev/second guest
}

change_add() {
	pool_message "$CACHED" add "${ssds[-1]}"
}

# has_status NAME FIELD REGEX
has_status() {
	[[ $(pool_status "$1" "$2") =~ ^$3$ ]]
}

change_remove() {
	(($(pool_get "$CACHED" members/0/used_bytes))) || die "the member to remove holds nothing"
	pool_message "$CACHED" member 0 drain
	await has_status "$CACHED" members 'E.*'
	pool_message "$CACHED" member 0 remove
}

change_detach() {
	pool_message "$PREFIX-guest" set mode writethrough
	pool_message "$PREFIX-guest" clean
	await has_status "$PREFIX-guest" dirty_bytes 0
	pool_message "$PREFIX-guest" detach
	swap_table guest linear /dev/second 0
}

# One volume stays in the pool, and the other comes and goes. Both are under load throughout.
workload_changes() {
	local change load both

	shared_pool_start "${ssds[@]:0:${#ssds[@]}-1}"
	attach resident "$origin"
	nullb_model second 1024 4000 4
	add_mapping guest $((1024 << 11)) linear /dev/second 0
	both="$device /dev/mapper/$PREFIX-guest"
	for change in nothing attach add remove detach; do
		start_load on_each "$change" "$both" --rw=randwrite --bs=4k --size="${HIT_MIB}m" \
			--iodepth=4 --rate_iops=250 --verify=crc32c --verify_backlog=16 --verify_fatal=1
		sleep 1
		"change_$change"
		sleep 1
		end_load
	done
}

# many_names COUNT DEVICE...: prints a list of files for fio, which takes those devices in turn.
# fio takes longer over many files, so the bare device and a peer must get as many.
# The names are short, since the list may have only 4 KiB.
many_names() {
	python3 -IS -c 'import itertools, os, sys
names = [f"/dev/n{i}" for i in range(int(sys.argv[1]))]
for name, device in zip(names, itertools.cycle(sys.argv[2:])):
    os.symlink(device, name + "-new")
    os.replace(name + "-new", name)
print(*names, sep=":")' "$@"
}

# workload_volume_hit VOLUMES BUSY
workload_volume_hit() {
	local sectors=$((2048 * 2048 / $1)) devices before

	fill_bare /dev/bare
	device=$(many_names "$2" /dev/bare) timed before "${HITS[@]}" --ramp_time=200ms --runtime=300ms
	# All that is read of each volume has been written; see fill_bare.
	device=$origin prepare --rw=write --bs=64k --zonemode=strided --zonerange=$((sectors * 512)) \
		--zonesize=$((HIT_MIB * 1024 / $2))k --io_size="${HIT_MIB}m"
	if [[ $contender == aclb ]]; then
		shared_pool_start "${ssds[@]}"
		attach_slices "$1" $sectors
		devices=("/dev/mapper/$PREFIX"-v*)
	else
		cache_start
		devices=("$device")
	fi
	device=$(many_names "$2" "${devices[@]}")
	warm_fully --rw=read --size="${HIT_MIB}m" --loops=4
	before=$(origin_reads)
	timed fio "${HITS[@]}" --ramp_time=200ms --runtime=300ms
	(($(origin_reads) == before)) || die "$contender still misses after warming"
}
