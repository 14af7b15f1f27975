# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   pins_churn DEVICE FIRST MIB [PASSES]   reads at random in so many MiB from MiB FIRST on, each
#                                    block thrice in a row, so that it is hotter than what lies idle
#   pins_origin_io                   prints how many requests td-origin has had, of any kind
#   pins_spares_origin COMMAND...    it sends td-origin nothing

pins_churn() {
	fio_run "$1" --rw=randread:3 --rw_sequencer=identical --norandommap --bs=64k --ioengine=psync \
		--iodepth=1 --offset="$2M" --size="$3M" --io_size="$(($3 * 3 * ${4:-1}))M" --output=churn.log
}

pins_origin_io() {
	echo $(($(td_count origin reads) + $(td_changes origin) + $(td_count origin flushes)))
}

pins_spares_origin() {
	local before

	before=$(pins_origin_io)
	"$@"
	assert_eq $(($(pins_origin_io) - before)) 0 "the origin's requests during '$*'"
}
