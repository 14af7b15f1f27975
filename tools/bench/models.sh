# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154  # It shares variables with measure.
#
# Modelled devices. devices_create KIND sets origin and ssds to new, blank ones, and
# cache_mib and span_mib to their sizes. devices_remove takes them away.

WIDEST_MIB=$((1 << 20))

# With all their dies, four SSDs would be faster than the emulated CPU.
FAST=channels=1,dies=2
PLAIN=channels=1,dies=1
SLOW=$PLAIN,read_us=72,program_us=370

# modelled SSD...: each is the arguments of model_ssd, with commas between them.
#
# The disk is no larger than what is used of it, so that its seeks are a real disk's.
# The last MiB makes up for bcache's header.
modelled() {
	local i=0 spec

	for spec; do
		# shellcheck disable=SC2086  # It is a list.
		model_ssd "ssd$((i++))" $((cache_mib / $#)) ${spec//,/ }
	done
	model_disk origin $((span_mib + 1))
}

pool_pair() { modelled '' ''; }
pool_streamed() { modelled streams=5 streams=5; }
pool_mixed() { modelled $FAST $FAST $SLOW $SLOW; }
pool_equal() { modelled $PLAIN $PLAIN $PLAIN $PLAIN; }

# About as fast as the disk, so that both can be kept busy by the emulated CPU.
pool_roomy() { modelled channels=4,dies=8 channels=4,dies=8; }

# Room for every write of the daemon's scenarios on the fast SSDs alone.
pool_large() { pool_mixed; }

pool_trace() {
	read -r cache_mib span_mib <"$ACLB_OUT/.bench-data/$scenario.mib"
	pool_pair
}

# The costs are measured on null_blk: a page map for these would not fit in the VM.
pool_4g() { nullb_model_pool equal 1024 8192 256; }
pool_256g() { nullb_model_pool equal $((64 << 10)) $((1 << 20)); }
pool_1t() { nullb_model_pool equal $((256 << 10)) $((4 << 20)); }

# The peers get one SSD, and dm-cache another for its metadata, so that the cost of a stripe
# or a slice is not charged to them.
pool_instant() {
	local count=1 name i

	[[ $contender != aclb* ]] || count=2
	[[ $contender != aclb-64 ]] || count=64
	for ((i = 0; i < count; i++)); do
		nullb_create "ssd$i" $((512 / count)) irqmode=0 "submit_queues=$(nproc)"
		echo none >"/sys/block/ssd$i/queue/scheduler"
	done
	for name in origin bare metadata; do
		nullb_create $name 2048 irqmode=0 "submit_queues=$(nproc)"
		echo none >/sys/block/$name/queue/scheduler
	done
	metadata=/dev/metadata
}

devices_create() {
	local pool=${POOL_OF[$1]}

	cache_mib=${CACHE_MIB_OF[$pool]:-} span_mib=''
	[[ -z $cache_mib ]] || span_mib=$(span_mib_of "$1" "$cache_mib" $WIDEST_MIB)
	"pool_$pool"
	origin=/dev/origin ssds=(/dev/ssd*)
}

devices_remove() {
	local device

	for device in "$NULLB_CONFIGFS"/*/; do
		[[ ! -d $device ]] || rmdir "$device"
	done
	for device in /sys/block/*/model; do
		[[ ! -d $device ]] || model_remove "$(basename "${device%/model}")"
	done
}
