# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154,SC2034  # The variables are tools/bench/run's.
#
# Turn $trace into $out/trace.iolog, and size the modelled devices for it.

# What the emulated machine replays in about a minute for each contender.
TRACE_LIMITS=(--iolog-requests 100000 --iolog-mib 3072)
# Enough for bcache; see start_bcache.
TRACE_MIN_SSD_MIB=32

# Prints the MiB of 64 KiB blocks that the iolog touches.
trace_footprint() {
	awk '$3 == "read" || $3 == "write" {
			for (i = int($4 / 65536); i * 65536 < $4 + $5; i++)
				blocks += !seen[sprintf("%.0f", i)]++
		}
		END { printf "%.0f\n", blocks / 16 }' "$out/trace.iolog"
}

prepare_trace() {
	local flags facts footprint_mib ssd_mib

	need_libraries
	make -s -j"$(nproc)" -C "$ROOT/tools/sim" O="$BUILD/userspace"
	read -ra flags <<<"${TRACE_FLAGS:-}"
	facts=$("$BUILD/userspace/bin/aclb-sim" --write-iolog "$out/trace.iolog" \
		--iolog-device /dev/cached "${TRACE_LIMITS[@]}" "${flags[@]}" -- "$trace") ||
		die "cannot replay $trace; pass any flag for aclb-sim as TRACE_FLAGS='...'"

	# Four of these are a quarter of the data, so that the caches have to evict.
	footprint_mib=$(trace_footprint)
	ssd_mib=$((footprint_mib / 16))
	((ssd_mib >= TRACE_MIN_SSD_MIB)) || ssd_mib=$TRACE_MIN_SSD_MIB
	export ACLB_BENCH_TRACE_SSD_MIB=$ssd_mib
	# bcache takes the start of the origin for its header.
	export ACLB_BENCH_TRACE_ORIGIN_MIB=$(($(sed -n 's/^origin_mib=//p' <<<"$facts") + 1))
	# The modelled devices keep in RAM what is written, which can be whole blocks.
	trace_memory_mib=$((1024 + (4 * ssd_mib + footprint_mib) * 5 / 4))
	echo "$trace: $(sed -n 's/^requests=//p' <<<"$facts") requests touch $footprint_mib MiB;" \
		"the cache has $((4 * ssd_mib)) MiB"
}
