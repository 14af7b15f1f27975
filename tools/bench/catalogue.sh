# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034  # Its users read these variables.
#
# The contenders, and the file "scenarios" as arrays.

declare -A CONTENDER_SETS=(
	[readers]='aclb disk dm-cache-raid bcache-raid bcache-defaults dm-cache bcache'
	[single]=aclb-single
	[weighted]='dm-cache-weighted bcache-weighted'
	[tuned]='aclb aclb-untuned'
)
CONTENDER_SETS[writers]="${CONTENDER_SETS[readers]} dm-writecache-raid dm-writecache"

QUICK_SCENARIOS=(hot-pages set-2x no-reuse writes-empty writes-full sync-writes backup
	pgbench-ext4 sqlite-xfs mixed-uniform)
QUICK_CONTENDERS='aclb disk *-raid'

# All of a pool's SSDs together, in the model and on real devices that are cut down.
declare -A CACHE_MIB_OF=([pair]=128 [streamed]=128 [roomy]=1024 [mixed]=256 [equal]=256
	[large]=32768)

SCENARIOS=()
declare -A POOL_OF SPAN_OF START_OF WORKLOAD_OF CONTENDERS_OF TITLE_OF

read_catalogue() {
	local name pool span start workload sets title set

	while read -r name pool span start workload _ sets _ title; do
		[[ $name && $name != '#'* ]] || continue
		SCENARIOS+=("$name")
		POOL_OF[$name]=$pool SPAN_OF[$name]=$span START_OF[$name]=$start
		WORKLOAD_OF[$name]=$workload TITLE_OF[$name]=$title
		for set in ${sets//,/ }; do
			CONTENDERS_OF[$name]+="${CONTENDER_SETS[$set]:-$set} "
		done
	done <"$ROOT/tools/bench/scenarios"
}

# kind_of NAME: each trace is measured as trace-<its name>, by the scenario "trace".
kind_of() {
	echo "${1/#trace-*/trace}"
}

# span_mib_of SCENARIO CACHE_MIB WIDEST_MIB
span_mib_of() {
	case ${SPAN_OF[$1]} in
	wide) echo $(($3 < 128 * $2 ? $3 : 128 * $2)) ;;
	*) echo $(($2 * SPAN_OF[$1] / 100)) ;;
	esac
}

sysfs_of() {
	readlink -f "/sys/dev/block/$(stat -Lc %Hr:%Lr "$1")"
}

size_mib_of() {
	echo $(($(blockdev --getsize64 "$1") >> 20))
}

read_catalogue
