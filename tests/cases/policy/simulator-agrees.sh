# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the module and aclb-sim agree on hits, SSD bytes written and origin requests
# Needs: program:fio program:jq program:aclb-sim module:null_blk module:dm-aclb
# Timeout: 900
# Slow: yes
#
# The trace is made up, unless ACLB_TRACE names one. ACLB_TRACE_FLAGS are then its
# options, and ACLB_CACHE_MIB is the size of the pool.

# Scattered hot blocks, whose neighbours are not worth fetching, and runs, whose are.
# If that were a close call, chance would move the figures by a tenth.
made_up() {
	awk 'BEGIN {
		srand(1)
		print "fio version 3 iolog\n0 made add\n0 made open"
		for (t = 0; t < 4000;) {
			way = rand() < 0.25 ? "write" : "read"
			run = rand() < 0.02
			size = run ? 32768 : 4096 * 2 ^ int(rand() * 4)
			if (run)
				at = (600 + int(rand() * 1000)) * 2 ^ 20
			else
				at = int(rand() ^ 3 * 600) * 2 ^ 20 + int(rand() * 128) * 512
			for (n = run ? 24 : 1; n--; at += size)
				print t++ * 2000, "made", way, at, size
		}
	}' >/tmp/made.iolog
	echo /tmp/made.iolog
}

# The origin's reads and writes, and the KiB written to the SSDs, as the block layer has them.
device_counts() {
	awk 'NR == 1 { reads = $1; writes = $5; next } { kib += $7 / 2 }
		END { printf "%d %d %d\n", reads, writes, kib }' \
		"/sys/block/$origin/stat" /sys/block/ssd?/stat
}

# replay KEY VALUE...: on a new pool with those settings. Sets module, reads, bytes and step_us.
replay() {
	local before after began i

	for i in 0 1 2 3; do
		nullb_create ssd$i $((${ACLB_CACHE_MIB:-32} / 4 + 1)) discard=0
	done
	pool_create pool /dev/mapper/origin /dev/ssd{0..3} -- "$@"

	read -ra before < <(device_counts)
	began=${EPOCHREALTIME/./}
	fio_run /dev/mapper/pool --read_iolog=/tmp/replay.iolog --replay_no_stall=1 --iodepth=4 \
		--nice=19 >/dev/null
	step_us=$((${EPOCHREALTIME/./} - began))
	read -ra after < <(device_counts)
	step_us=$((step_us / $(wc -l </tmp/replay.iolog)))

	bytes=$(pool_status pool size_bytes)
	reads=$(pool_status pool read_requests)
	module=($((reads - $(pool_status pool read_requests_missed))))
	for i in 0 1 2; do
		module+=($((after[i] - before[i])))
	done
	pool_remove pool
	nullb_destroy ssd{0..3}
}

# simulate KEY VALUE...: the last replay, at the pace that it had. Prints the same four figures.
simulate() {
	local settings fast=latency=20us,bandwidth=10GB/s

	read -ra settings <<<"$(printf -- '--set %s=%s ' "$@")"
	awk -v "step=$step_us" 'NR > 3 { $1 = sprintf("%.0f", NR * step) } 1' /tmp/replay.iolog |
		aclb-sim --json --cache-size "$bytes" "${settings[@]}" --queue-depth 4 \
			--origin $fast --ssd $fast - |
		jq -r '.runs[0] | [.read_hits, (.origin | .reads + .read_merges, .writes + .write_merges),
			([.members[].written_bytes] | add / 1024 | floor)] | @tsv'
}

# near WHAT MODULE SIMULATED MARGIN
near() {
	note "$1: $2 in the module, $3 simulated"
	assert_between "$2" $(($3 - $4)) $(($3 + $4)) "the module's $1"
}

# agree MARGINS MODE [KEY VALUE...]: the margins are in percent, and that of hits is of the reads.
agree() {
	# Spikes hold the cleaner up, and in a guest they depend on the host's other work.
	local settings=(mode "${@:2}" min_rate 10000000) simulated margins i
	local names=(hits "origin reads" "origin writes" "KiB written to the SSDs")

	read -ra margins <<<"$1"
	replay "${settings[@]}"
	read -ra simulated < <(simulate "${settings[@]}")
	assert_between "${simulated[0]}" $((reads / 10)) $((reads * 95 / 100)) "hits that tell something"
	near "$2 hits of $reads reads" "${module[0]}" "${simulated[0]}" $((reads * margins[0] / 100))
	for i in 1 2 3; do
		near "$2 ${names[i]}" "${module[i]}" "${simulated[i]}" \
			$((simulated[i] * margins[i] / 100))
	done
}

read -ra flags <<<"${ACLB_TRACE_FLAGS:-}"
aclb-sim "${flags[@]}" --write-iolog /tmp/replay.iolog --iolog-device /dev/mapper/pool \
	"${ACLB_TRACE:-$(made_up)}"
# The origin keeps no data, so that a real trace's fits in the guest. The linear device
# counts requests as the pool sends them, before any is merged or split.
nullb_create slow 4194304 memory_backed=0 discard=0
dmsetup create origin --table "0 $(blockdev --getsz /dev/slow) linear /dev/slow 0"
origin=$(dmsetup info -c --noheadings -o blkdevname origin)

agree "3 6 1 6" writethrough
# Here the module also writes records, and its cleaner shares the CPU with fio. The marks are close,
# or chance would decide whether the trace ends before or after a long round of cleaning.
agree "4 8 20 8" writeback dirty_copies 2 dirty_high 55
