# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the two demos share inside the VM: the pool, and the views of it.

if [[ ${ACLB_DISPOSABLE:-} != 1 ]]; then
	echo "$0 runs inside the VM; use 'make demo'" >&2
	exit 1
fi

for library in nullb pool cgroup fio; do
	# shellcheck source=/dev/null
	. "tests/lib/$library.sh"
done

POOL=demo
MEMBERS=(0 1 2 3)

# show COMMAND...: as if it were typed.
show() {
	printf '\n# %s\n' "$*"
	"$@"
}

# start_pool SSD_MIB ORIGIN_MIB ORIGIN_AT_ONCE TENANT...
start_pool() {
	local tenant

	nullb_model_pool mixed "$1" "$2" "$3"
	echo
	echo "Modelled devices: four SSDs of $1 MiB, two fast and two slow, and an origin that"
	echo "takes 4 ms a request and serves $3 at once."
	# With mirrors, every burst would go to two of the four, and hide the choice.
	show aclb create $POOL --origin /dev/origin --mode writeback --dirty-copies 1 \
		"${MEMBERS[@]/#//dev/ssd}"
	sysfs=$(pool_sysfs $POOL)
	tenants=("${@:4}")
	for tenant in "${tenants[@]}"; do
		cgroup_create "$tenant"
		pool_message $POOL stream "$tenant" set cgroup "/$tenant"
	done
}

# percent PART WHOLE
percent() {
	local tenths

	(($2 > 0)) || { echo - && return; }
	tenths=$((($1 * 1000 + $2 / 2) / $2))
	echo "$((tenths / 10)).$((tenths % 10))%"
}

# total FILE...: print the sum of the numbers in these files.
total() {
	local file sum=0

	for file; do
		sum=$((sum + $(<"$file")))
	done
	echo $sum
}

# watch_pool INTERVAL PID: print a frame every INTERVAL seconds while PID runs.
watch_pool() {
	local top command=(aclb top "$POOL" --batch --interval "$1")

	# fio takes a while to start.
	while kill -0 "$2" 2>/dev/null && (($(total "$sysfs"/streams/"${tenants[0]}"/*_misses) == 0)); do
		sleep 0.05
	done

	echo
	echo "The regime follows the index of dispersion, but a sudden surge is strong at any index."
	printf '\n# %s\n' "${command[*]}"
	"${command[@]}" &
	top=$!
	wait "$2"
	kill $top
	wait $top || true
}

summarise_tenants() {
	local tenant

	echo
	printf '%-10s%16s%14s%9s%9s\n' tenant 'read hit ratio' 'time calm' weak strong
	for tenant in "${tenants[@]}"; do
		(
			cd "$sysfs/streams/$tenant" || exit
			all_ms=$(total {calm,weak,strong}_ms)
			printf '%-10s%16s%14s%9s%9s\n' "$tenant" \
				"$(percent "$(<read_hits)" "$(total read_{hits,misses})")" \
				"$(percent "$(<calm_ms)" "$all_ms")" "$(percent "$(<weak_ms)" "$all_ms")" \
				"$(percent "$(<strong_ms)" "$all_ms")"
		)
	done
	echo "Hits are counted for each piece of a request that lies in one cache block."
}

summarise_placement() {
	echo
	echo "Blocks placed: $(pool_status $POOL placed_calm) while calm," \
		"$(pool_status $POOL placed_weak) while weak, $(pool_status $POOL placed_strong) while strong."
}

summarise_members() {
	local member counter

	echo
	printf '%-6s%9s%26s%9s%9s%11s\n' SSD latency 'share of blocks placed' reads writes 'space used'
	for member in "${MEMBERS[@]}"; do
		printf '%-6s%6d us%17s' "ssd$member" \
			$(($(<"$NULLB_CONFIGFS/ssd$member/completion_nsec") / 1000)) ''
		for counter in placed reads writes; do
			printf '%9s' "$(percent "$(<"$sysfs/members/$member/$counter")" \
				"$(total "$sysfs"/members/*/$counter)")"
		done
		printf '%11s\n' "$(percent "$(<"$sysfs/members/$member/used_bytes")" \
			"$(<"$sysfs/members/$member/size_bytes")")"
	done
}

summarise() {
	show aclb status $POOL
	summarise_tenants
	summarise_placement
	summarise_members
}
