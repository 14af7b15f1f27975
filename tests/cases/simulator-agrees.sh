# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the module and aclb-sim agree on a trace's hit ratio within 3 points
# Needs: program:fio program:aclb-sim module:null_blk module:dm-aclb
# Timeout: 900
#
# The trace is made up, unless ACLB_TRACE names one. ACLB_TRACE_FLAGS are then its
# options, and ACLB_CACHE_MIB is the size of the pool.

made_up() {
	awk 'BEGIN {
		srand(1)
		print "fio version 3 iolog\n0 made add\n0 made open"
		for (t = 0; t < 4000;) {
			at = int(rand() ^ 3 * 400000) * 512
			size = 4096 * 2 ^ int(rand() * 6)
			way = rand() < 0.2 ? "write" : "read"
			for (n = rand() < 0.2 ? 8 : 1; n--; at += size)
				print t++ * 2000, "made", way, at, size
		}
	}' >/tmp/made.iolog
	echo /tmp/made.iolog
}

trace=${ACLB_TRACE:-$(made_up)}
read -ra flags <<<"${ACLB_TRACE_FLAGS:-}"
# The devices keep no data, so that a real trace's fit in the guest.
nullb_create origin 4194304 memory_backed=0 discard=0
members=()
for i in 0 1 2 3; do
	nullb_create ssd$i $((${ACLB_CACHE_MIB:-32} / 4 + 1))
	members+=(/dev/ssd"$i")
done
pool_create pool /dev/origin "${members[@]}"

aclb-sim "${flags[@]}" --write-iolog /tmp/replay.iolog --iolog-device /dev/mapper/pool "$trace"
fio_run /dev/mapper/pool --read_iolog=/tmp/replay.iolog --replay_no_stall=1 --iodepth=4 >/dev/null
reads=$(pool_status pool read_requests)
module=$((1000 * (reads - $(pool_status pool read_requests_missed)) / reads))

aclb-sim "${flags[@]}" --json --cache-size "$(pool_status pool size_bytes)" "$trace" >/tmp/sim.json
simulated=$(grep -m1 -oP '"read_hit_ratio": *\K[0-9.]+' /tmp/sim.json | awk '{ print int($1 * 1000) }')
note "of $reads reads, thousandths that hit: $module in the module, $simulated simulated"
assert_between "$simulated" 100 950 "a hit ratio that tells something"
assert_between "$module" $((simulated - 30)) $((simulated + 30)) "the module's hit ratio"
