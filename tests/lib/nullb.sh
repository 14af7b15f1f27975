# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Memory-backed null_blk devices, which take RAM only for what is written.
# Each appears as /dev/NAME. An ATTRIBUTE is one of null_blk's in configfs, such
# as blocksize=4096, mbps=200 or cache_size=16.
#
#   nullb_create NAME MIB [ATTRIBUTE...]                    as fast as it gets
#   nullb_model NAME MIB LATENCY_US AT_ONCE [ATTRIBUTE...]  a modelled device
#   nullb_model_pool mixed|equal [SSD_MIB [ORIGIN_MIB [ORIGIN_AT_ONCE]]]
#                                                           ssd0 to ssd3, and origin
#   nullb_destroy NAME...

NULLB_CONFIGFS=/sys/kernel/config/nullb

nullb_create() {
	local directory=$NULLB_CONFIGFS/$1 size=$2 attribute
	shift 2

	[[ -d $NULLB_CONFIGFS ]] || modprobe null_blk nr_devices=0 || return
	mkdir "$directory" || return
	for attribute in "size=$size" memory_backed=1 discard=1 "$@" power=1; do
		echo "${attribute#*=}" >"$directory/${attribute%%=*}" || return
	done
}

nullb_model() {
	local queue=/sys/block/$1/queue setting write_depth=async_depth

	nullb_create "$1" "$2" irqmode=2 "completion_nsec=$(($3 * 1000))" \
		"hw_queue_depth=$4" "${@:5}" || return
	# Older kernels leave the depth for writes to the scheduler.
	[[ -e $queue/$write_depth ]] || write_depth=iosched/$write_depth
	# A deep FIFO in front. Without it, a busy device would block the submitter,
	# and with it the submitter's requests to other devices. Writes have a limit
	# of their own, which does not follow nr_requests on every kernel.
	for setting in scheduler=mq-deadline nr_requests=1024 nomerges=2 "$write_depth=1024" \
		iosched/{fifo_batch=1,read_expire=0,write_expire=0,writes_starved=1}; do
		echo "${setting#*=}" >"$queue/${setting%%=*}" || return
	done
}

nullb_model_pool() {
	local latencies_us i

	case $1 in
	mixed) latencies_us=(200 200 800 800) ;;
	equal) latencies_us=(400 400 400 400) ;;
	*) echo "no modelled pool is called '$1'" >&2 && return 1 ;;
	esac
	for i in "${!latencies_us[@]}"; do
		nullb_model "ssd$i" "${2:-128}" "${latencies_us[i]}" 2 || return
	done
	nullb_model origin "${3:-2048}" 4000 "${4:-4}"
}

nullb_destroy() {
	rmdir "${@/#/$NULLB_CONFIGFS/}"
}
