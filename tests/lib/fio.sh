# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# fio with direct I/O. Each OPTION is fio's own and overrides the defaults.
#
#   fio_run DEVICE OPTION...       any job, unverified
#   fio_verify DEVICE [OPTION...]  writes all of DEVICE at random, 512 bytes to
#                                  256 KiB at a time, then reads and checks it
#   fio_write DEVICE [OPTION...]   the first half of that
#   fio_check DEVICE [OPTION...]   the second half; give it the same options
#
# Every sector carries its own offset and the seed. Give each pass over the same
# data its own --randseed=N (1), so that an earlier pass's data cannot satisfy it.

fio_run() {
	# The default room for 4,096 jobs takes an emulated CPU long to clear.
	fio --max-jobs=32 --eta=never --name=job --filename="$1" --direct=1 --ioengine=libaio \
		--iodepth=16 --group_reporting "${@:2}"
}

# Not a checksum, which a stale block still matches when fio only verifies.
fio_verify() {
	local seed=1 pattern

	[[ " $* " =~ .*\ --randseed=([0-9]+)\  ]] && seed=${BASH_REMATCH[1]}
	# A length that divides a sector keeps a sector's bytes the same at any request size.
	printf -v pattern 0x%08x $(((seed ^ 0xac1b0000) & 0xffffffff))
	fio_run "$1" --rw=randwrite --bsrange=512-256k --randseed="$seed" \
		--verify_pattern="$pattern" --verify_interval=512 \
		--verify_fatal=1 --verify_state_save=0 "${@:2}"
}

fio_write() {
	fio_verify "$@" --do_verify=0
}

fio_check() {
	fio_verify "$@" --verify_only
}
