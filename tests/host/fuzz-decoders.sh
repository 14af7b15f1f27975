#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: no metadata makes the on-disk decoders or the roster misbehave
#
# Usage: fuzz-decoders.sh [SECONDS]
#
# Without SECONDS it tries the same few inputs every time. One that fails is
# left in build/fuzz/, for the program there to run again.

set -euo pipefail
# shellcheck source=tools/lib/host.sh
. "$(dirname "$0")/../../tools/lib/host.sh"

# One for each field of the superblock, a record, a cell, the intents and the witness;
# see tests/fuzz/decoders.c.
make_seeds() {
	local offset edit

	for offset in 8 12 24 32 48 64 72 77 80 84 512 516 540 544 552 566 695 760 1792 2304 \
		2560 2576 2580 2600 2624; do
		printf -v edit '\\x%02x\\x%02x' $((offset & 255)) $((offset >> 8))
		printf '%b' "\\x07\\x00\\x01$edit\\x03" >"$1/superblock-$offset"
	done
	for offset in 0 6 7 8 24 40 47 48; do
		printf -v edit '\\x%02x\\x00' "$offset"
		printf '%b' "\\x05\\x00\\x11$edit\\x80" >"$1/record-$offset"
	done
	for offset in 0 7 8 14 16 20 23 24 25 26 27 52; do
		printf -v edit '\\x%02x\\x00' "$offset"
		printf '%b' "\\x05\\x00\\x21$edit\\x04" >"$1/cell-$offset"
	done
	for offset in 0 8 24 32 504 508; do
		printf -v edit '\\x%02x\\x%02x' $((offset & 255)) $((offset >> 8))
		printf '%b' "\\x05\\x00\\x41$edit\\x04" >"$1/intents-$offset"
		printf '%b' "\\x05\\x00\\x81$edit\\x04" >"$1/witness-$offset"
	done
}

fuzz() {
	local folder=$BUILD/fuzz

	rm -rf "$folder/corpus"
	mkdir -p "$folder/corpus"
	make_seeds "$folder/corpus"
	clang -std=gnu11 -O1 -g -Wall -Wextra -Werror -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -I"$ROOT/dm-aclb" -o "$folder/decoders" \
		"$ROOT/tests/fuzz/decoders.c" "$ROOT"/dm-aclb/format/*.c
	logged "$folder/log" "$folder/decoders" -max_len=130 -artifact_prefix="$folder/" "$@" \
		"$folder/corpus"
	tail -n 2 "$folder/log"
}

need clang
need "libclang-rt-14-dev:$(clang -print-runtime-dir)"
if (($#)); then
	locked "$BUILD/fuzz.lock" fuzz -max_total_time="$1"
else
	locked "$BUILD/fuzz.lock" fuzz -runs=10000 -seed=1
fi
