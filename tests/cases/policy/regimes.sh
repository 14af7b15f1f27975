# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: of two cgroups at once, the steady one is calm and the bursty one strong until it steadies
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

# load TENANT OPTION...
load() {
	in_cgroup "$1" fio_run /dev/mapper/pool --rw=randread --time_based --runtime=1h "${@:2}" &
}

steady() {
	load "$1" --iodepth=1 --thinktime=2ms
}

# An idle stream is calm too, so this one must be busy and have a low index.
is_steady() {
	local index

	index=$(<"$streams/$1/dispersion")
	echo "$1: $(<"$streams/$1/regime") $index"
	[[ $(<"$streams/$1/regime") == calm && $index != 0.000 ]] && ((${index%.*} < 30))
}

are_told_apart() {
	is_steady steady && [[ $(<"$streams/bursty/regime") == strong ]]
}

are_both_steady() {
	is_steady steady && is_steady bursty
}

td_create origin 256M
td_create ssd0 8M
td_create ssd1 8M
cgroup_create steady bursty
# On a slow host, the default min_rate could keep either tenant calm.
pool_create pool /dev/td-{origin,ssd0,ssd1} -- min_rate 1 block_kib 32 \
	stream.steady.cgroup /steady stream.bursty.cgroup /bursty
streams=$(pool_sysfs pool)/streams
trace_events aclb_regime

steady steady
load bursty --thinktime=1500ms --thinktime_blocks=128
eventually 90 are_told_apart
eventually 90 grep -E 'stream=bursty from=(calm|weak) to=strong dispersion=[0-9]+\.[0-9]{3}$' "$TRACE"
assert_gt "$(pool_status pool placed_calm)" 0 "blocks placed while calm"

echo 1 >"$CGROUP_ROOT/bursty/cgroup.kill"
eventually 30 grep -x 'populated 0' "$CGROUP_ROOT/bursty/cgroup.events"
steady bursty
eventually 90 are_both_steady
grep -qE 'stream=bursty from=(weak|strong) to=calm' "$TRACE"
assert_gt "$(<"$streams/bursty/strong_ms")" 0 "time spent strong"
