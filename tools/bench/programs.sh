# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # measure and contenders.sh set the variables.
#
# The scenarios of real programs. load_PROGRAM puts its files in $folder, from the data
# that datasets.sh has made. run_PROGRAM leaves "value" in $result, and "latencies" in
# microseconds if it has transactions.

PGBENCH_CLIENTS=4
TRANSACTIONS=600

load_pgbench() {
	tar -C "$folder" --no-same-owner -xf "$scratch/pgbench"
}

run_pgbench() {
	postgres_start "$folder/postgres"
	postgres_run pgbench --host="$folder/postgres" --no-vacuum --protocol=prepared \
		--client=$PGBENCH_CLIENTS --transactions=$((TRANSACTIONS / PGBENCH_CLIENTS)) \
		--random-seed="$seed" --log --log-prefix="$scratch/pgbench-log" postgres \
		&>"$result/pgbench.txt" || die "pgbench failed: $(<"$result/pgbench.txt")"
	postgres_stop "$folder/postgres"
	awk '$1 == "tps" { print $3 }' "$result/pgbench.txt" >"$result/value"
	awk '{ print $3 }' "$scratch"/pgbench-log.* >"$result/latencies"
	rm "$scratch"/pgbench-log.*
}

load_sqlite() {
	cp "$scratch/sqlite" "$folder/sqlite.db"
}

run_sqlite() {
	/usr/bin/python3 -I -S "$ROOT/tools/bench/sqlite_load.py" run "$folder/sqlite.db" \
		$TRANSACTIONS "$seed" "$result"
}

load_tree() { :; }

run_tree() {
	local start=${EPOCHREALTIME/./}

	tar -C "$folder" --no-same-owner -xf "$scratch/tree"
	forget_pages
	LC_ALL=C grep -rlF spin_lock "$folder" >/dev/null
	awk -v us=$((${EPOCHREALTIME/./} - start)) 'BEGIN { print us / 1e6 }' >"$result/value"
}

# Dropping the caches would also drop the programs, which come from the host.
forget_pages() {
	mountpoint -q "$folder" || return 0
	umount "$folder"
	mount "$device" "$folder"
}

# The clock races while a program waits for the host's files, so its first run is in RAM.
rehearse() {
	local folder=$scratch/rehearsal result=$scratch/rehearsal

	[[ ! -e $scratch/$1 ]] || return 0
	cp "$ACLB_OUT/.bench-data/$1" "$scratch"
	mkdir "$folder"
	"load_$1"
	"run_$1"
	rm -r "$folder"
}

# A database that has been in use has read its large files many times.
warm_files() {
	local files

	files=$(find "$folder" -type f -size +4M ! -path '*/pg_wal/*' | paste -sd :)
	[[ -z $files ]] || device=$files span_mib='' warm_fully
}

run_and_unmount() {
	"run_$1"
	umount "$folder"
}

# workload_program PROGRAM FILESYSTEM: its data is on the disk before there is a cache.
workload_program() {
	local folder=$scratch/mount

	rehearse "$1"
	mkdir -p "$folder"
	volume_start
	case $2 in
	ext4) mkfs.ext4 -q -E lazy_itable_init=0,lazy_journal_init=0 "$device" ;;
	xfs) mkfs.xfs -q "$device" ;;
	esac
	mount "$device" "$folder"
	"load_$1"
	umount "$folder"
	cache_stop

	cache_start
	mount "$device" "$folder"
	warm_files
	metered run_and_unmount "$1"
}
