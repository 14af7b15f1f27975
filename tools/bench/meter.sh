# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# Running fio on $device, and counting what the devices below it do meanwhile.

WARMING_PASSES=10

# Prints the devices' counters. Only a modelled SSD tells what it has written to its flash.
read_meter() {
	local ssd directory stat

	for ssd in "${ssds[@]}"; do
		directory=$(sysfs_of "$ssd")
		read -ra stat <"$directory/stat"
		echo "ssd_bytes $((stat[6] * 512))"
		[[ ! -d $directory/model ]] || echo "flash_bytes $(<"$directory/model/flash_bytes")"
	done
	directory=$(sysfs_of "$origin")
	read -ra stat <"$directory/stat"
	if [[ -d $directory/model ]]; then
		echo "disk_ns $(<"$directory/model/busy_ns")"
	else
		echo "disk_ns $((stat[9] * 1000000))"
	fi
}

# metered COMMAND...
metered() {
	read_meter >"$result/meter-before"
	"$@"
	read_meter >"$result/meter-after"
}

# run_fio OPTION...: 4 KiB requests all over the span, and never the same ones twice.
#
# Without --randrepeat=0, fio 3.33 ignores the seed.
# Switching between processes costs the emulator more than all the rest.
run_fio() {
	seed=$((seed + 1))
	fio_run "$device" --thread --disk_util=0 --bs=4k --randrepeat=0 --randseed=$seed \
		${span_mib:+--size=${span_mib}m} ${ACLB_BENCH_LIMIT:+--runtime=$ACLB_BENCH_LIMIT} "$@"
}

# record NAME OPTION...: keep fio's report as NAME.json.
record() {
	run_fio --output-format=json --output="$result/$1.json" --unified_rw_reporting=1 \
		--lat_percentiles=1 "${@:2}"
}

timed() {
	record "$1" --time_based --norandommap "${@:2}"
}

# measured OPTION...: the I/O that a scenario's figures are of.
measured() {
	metered record fio "$@"
}

# prepare OPTION...: I/O that comes before, and that the bare disk would not remember.
prepare() {
	[[ $contender == disk ]] || run_fio --output=/dev/null "$@"
}

# warm OPTION...: not in sequence, which some caches let pass.
warm() {
	prepare --rw=randread --bs=64k "$@"
}

origin_reads() {
	awk '{ print $1 }' "$(sysfs_of "$origin")/stat"
}

# warm_fully OPTION...: for data that may fit. dm-cache takes a block only after several reads.
warm_fully() {
	local pass before

	for ((pass = 0; pass < WARMING_PASSES; pass++)); do
		before=$(origin_reads)
		warm "$@"
		(($(origin_reads) > before)) || return 0
	done
}

# share PERCENT: of the SSDs, in whole blocks of 64 KiB, as a size for fio.
share() {
	echo $((cache_mib * 1024 * $1 / 100 & ~63))k
}
