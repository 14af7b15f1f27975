# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # The variables are tools/bench/run's.
#
# What the real programs work on. dataset_PROGRAM makes $out/.bench-data/PROGRAM, on the host,
# where that takes seconds and not minutes.

# shellcheck source=tools/bench/postgres.sh
. "$ROOT/tools/bench/postgres.sh"

# 60 MiB of tables and indexes.
PGBENCH_SCALE=4

dataset_pgbench() {
	local server

	server=$("$ROOT/tools/vm/programs" postgres)
	[[ $server ]] || die "the pgbench scenarios need PostgreSQL's server programs in PATH"
	ACLB_BENCH_POSTGRES=$(dirname "$(realpath "$server")")
	export ACLB_BENCH_POSTGRES
	(
		# A socket's path is short.
		folder=$(mktemp -d -p /tmp)/postgres
		trap '[[ ! -e $folder/postmaster.pid ]] || postgres_stop "$folder"
			rm -r "${folder%/*}"' EXIT
		postgres_run initdb --no-sync --auth=trust --username=bench "$folder" >/dev/null
		printf '%s\n' "min_wal_size = 32MB" "max_wal_size = 48MB" >>"$folder/postgresql.conf"
		postgres_start "$folder"
		postgres_run pgbench --host="$folder" --initialize --scale=$PGBENCH_SCALE postgres \
			2>"$out/.bench-data/pgbench.log" || die "pgbench failed: see $out/.bench-data/pgbench.log"
		postgres_stop "$folder"
		tar -C "${folder%/*}" -cf "$out/.bench-data/pgbench" postgres
	)
}

dataset_sqlite() {
	/usr/bin/python3 "$ROOT/tools/bench/sqlite_load.py" create "$out/.bench-data/sqlite"
}

dataset_tree() {
	local headers

	headers=$("$ROOT/tools/vm/kernel" "$kernel")
	tar -C "$headers"/usr/src/linux-headers-*-common/include --sort=name -cf "$out/.bench-data/tree" linux
}
