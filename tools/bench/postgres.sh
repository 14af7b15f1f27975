# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# PostgreSQL's programs, from the folder $ACLB_BENCH_POSTGRES. A server has no network,
# and its socket is in its data folder.

# postgres_run PROGRAM ARGUMENT...
#
# It refuses to run as root, and the VM has no other user who may read the files.
postgres_run() {
	local disguise=()

	((EUID)) || disguise=(unshare --map-user=65534)
	LC_ALL=C PGUSER=bench "${disguise[@]}" "$ACLB_BENCH_POSTGRES/$1" "${@:2}"
}

# postgres_start FOLDER
postgres_start() {
	postgres_run pg_ctl start --silent --pgdata="$1" --log=/dev/null --timeout=3600 \
		--options="-c listen_addresses= -k '$1'"
}

postgres_stop() {
	postgres_run pg_ctl stop --silent --pgdata="$1" --timeout=3600
}
