# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034  # Its users read these variables.
#
# The contenders, and the file "scenarios" as arrays.

CONTENDERS=(aclb aclb-mirror aclb-64 aclb-greedy aclb-random aclb-round-robin
	aclb-untuned aclb-mistuned dm-cache bcache dm-writecache
	dm-cache-weighted bcache-weighted dm-linear)

declare -A CONTENDER_SETS=(
	[readers]='aclb dm-cache bcache'
	[writers]='aclb aclb-mirror dm-cache bcache dm-writecache'
	[weighted]='dm-cache-weighted bcache-weighted'
	[policies]='aclb aclb-greedy aclb-random aclb-round-robin'
)

SCENARIOS=()
declare -A POOL_OF START_OF WORKLOAD_OF CONTENDERS_OF TITLE_OF

read_catalogue() {
	local name pool start workload sets title set

	while read -r name pool start workload _ sets _ title; do
		[[ $name && $name != '#'* ]] || continue
		SCENARIOS+=("$name")
		POOL_OF[$name]=$pool START_OF[$name]=$start WORKLOAD_OF[$name]=$workload
		TITLE_OF[$name]=$title
		for set in ${sets//,/ }; do
			CONTENDERS_OF[$name]+="${CONTENDER_SETS[$set]:-$set} "
		done
	done <"$ROOT/tools/bench/scenarios"
}

read_catalogue
