# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # The variables are tools/bench/run's.
#
# Traces as scenarios: their names, and in $out/.bench-data their iologs and the sizes of their devices.

# What the emulated machine replays in some ten seconds. TRACE_FLAGS can raise them.
TRACE_LIMITS=(--iolog-requests 10000 --iolog-mib 320)
# Smaller SSDs would have too few erase blocks to behave like real ones.
TRACE_MIN_CACHE_MIB=64

declare -A trace_files=()
trace_names=()

# add_trace FILE|FOLDER
add_trace() {
	local file name

	if [[ -d $1 ]]; then
		for file in "$1"/*; do
			[[ ! -f $file || ${file##*/} == README* ]] || add_trace "$file"
		done
		[[ ${trace_names[*]} ]] || die "--trace: there is no trace in $1"
		return
	fi
	[[ -r $1 ]] || die "--trace: cannot read $1"
	name=${1##*/}
	name=${name%%.*}
	name=trace-${name//[^A-Za-z0-9_-]/_}
	[[ -z ${trace_files[$name]:-} ]] || die "${trace_files[$name]} and $1 would both be $name"
	trace_files[$name]=$1
	trace_names+=("$name")
}

# trace_footprint IOLOG: prints the MiB of 64 KiB blocks that it touches.
trace_footprint() {
	awk '$3 == "read" || $3 == "write" {
			for (i = int($4 / 65536); i * 65536 < $4 + $5; i++)
				blocks += !seen[sprintf("%.0f", i)]++
		}
		END { printf "%.0f\n", blocks / 16 }' "$1"
}

# prepare_trace NAME
prepare_trace() {
	local file=${trace_files[$1]} iolog=$out/.bench-data/$1.iolog
	local flags facts footprint_mib cache_mib needed_mib

	need_libraries
	make -s -j"$(nproc)" -C "$ROOT/tools/sim" O="$BUILD/userspace"
	read -ra flags <<<"${TRACE_FLAGS:-}"
	facts=$("$BUILD/userspace/bin/aclb-sim" --write-iolog "$iolog" \
		--iolog-device /dev/cached "${TRACE_LIMITS[@]}" "${flags[@]}" -- "$file") ||
		die "cannot replay $file; pass any flag for aclb-sim as TRACE_FLAGS='...'"

	# A quarter of the data, so that the caches have to evict.
	footprint_mib=$(trace_footprint "$iolog")
	cache_mib=$((footprint_mib / 4 & ~1))
	((cache_mib >= TRACE_MIN_CACHE_MIB)) || cache_mib=$TRACE_MIN_CACHE_MIB
	echo "$cache_mib $(sed -n 's/^origin_mib=//p' <<<"$facts")" >"$out/.bench-data/$1.mib"
	# The modelled devices keep in RAM what is written, which can be whole blocks.
	needed_mib=$((1024 + (cache_mib + footprint_mib) * 5 / 4))
	((needed_mib <= memory_mib)) || memory_mib=$needed_mib
	echo "$1: $(sed -n 's/^requests=//p' <<<"$facts") requests touch $footprint_mib MiB;" \
		"the SSDs have $cache_mib MiB"
}
