# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Tenants of a pool called "pool", of about 32 MiB, and the daemon that steers them.
# On a slow kernel, intervals and latencies are stretched and rates are lowered.
#
#   tenants_pool                       on a modelled disk that takes 20 ms
#   tenant_start NAME FIRST MIB RATE   random reads from that MiB on, in the cgroup NAME
#   tenant_stop NAME
#   tenant_figure NAME FILE            from its stream's folder
#   tenant_percent NAME INTERVALS      its hit ratio over the next so many
#   tenants_tune                       starts the daemon on the config on standard input
#   tenants_untune [SIGNAL]
#   tenant_verdict NAME KEY            as the daemon last published it
#   intervals COUNT                    waits so long

declare -gA tenant_jobs

intervals() {
	sleep $(($1 * STRETCH))
}

tenants_pool() {
	rm -rf /var/lib/aclb
	nullb_model origin 1024 $((20000 * STRETCH)) 128
	nullb_create ssd0 17
	nullb_create ssd1 17
	pool_create pool /dev/{origin,ssd0,ssd1} -- block_kib 32
}

tenant_is_reading() {
	grep -qs rios "$CGROUP_ROOT/$1/io.stat" && [[ $(<"$CGROUP_ROOT/$1/io.stat") != "$2" ]]
}

tenant_start() {
	local before

	[[ -d $CGROUP_ROOT/$1 ]] || cgroup_create "$1"
	before=$(<"$CGROUP_ROOT/$1/io.stat")
	in_cgroup "$1" fio_run /dev/mapper/pool --thread --rw=randread --bs=4k --iodepth=48 \
		--offset="$2m" --size="$3m" --rate_iops=$(($4 / STRETCH)) --norandommap \
		--time_based --runtime=1h --output=/dev/null 2>/dev/null &
	tenant_jobs[$1]=$!
	eventually 60 tenant_is_reading "$1" "$before"
}

tenant_stop() {
	echo 1 >"$CGROUP_ROOT/$1/cgroup.kill"
	wait "${tenant_jobs[$1]}" 2>/dev/null || true
	eventually 60 rmdir "$CGROUP_ROOT/$1" 2>/dev/null
}

tenant_figure() {
	pool_get pool "streams/$1/$2"
}

tenant_percent() {
	local hits misses

	hits=$(tenant_figure "$1" read_hits) misses=$(tenant_figure "$1" read_misses)
	intervals "$2"
	hits=$(($(tenant_figure "$1" read_hits) - hits))
	misses=$(($(tenant_figure "$1" read_misses) - misses))
	echo $((100 * hits / (hits + misses)))
}

tenants_tune() {
	cat >tune.conf
	rm -f /run/aclb/*.verdicts
	aclb tune --config tune.conf --interval "${STRETCH}s" >>tune.log 2>&1 &
	tenants_daemon=$!
}

tenants_untune() {
	kill "-${1:-TERM}" "$tenants_daemon"
	wait "$tenants_daemon" 2>/dev/null || [[ ${1:-} ]]
}

tenant_verdict() {
	jq -r --arg name "$1" ".tenants[] | select(.name == \$name) | .$2" /run/aclb/*.verdicts
}
