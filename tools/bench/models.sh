# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154  # It shares variables with contenders.sh.
#
# Modelled devices. devices_create POOL sets origin, ssds and metadata to new,
# blank ones, and devices_remove takes them away.

MIXED_US=(200 200 800 800)
METADATA_US=200

pool_mixed() { nullb_model_pool mixed; }
pool_equal() { nullb_model_pool equal; }

# Room for every write of a placement scenario to have a block of its own.
pool_mixed_large() { nullb_model_pool mixed 1024 65536; }
pool_equal_large() { nullb_model_pool equal 1024 65536; }

# Likewise, for the longer scenarios of the daemon.
pool_mixed_huge() { nullb_model_pool mixed 8192 $((1 << 20)); }

pool_4g() { nullb_model_pool equal 1024 8192 256; }
pool_100g() { nullb_model_pool equal $((25 << 10)) $((4 << 20)); }
pool_256g() { nullb_model_pool equal $((64 << 10)) $((1 << 20)); }
pool_1t() { nullb_model_pool equal $((256 << 10)) $((4 << 20)); }

pool_trace() { nullb_model_pool mixed "$ACLB_BENCH_TRACE_SSD_MIB" "$ACLB_BENCH_TRACE_ORIGIN_MIB"; }

pool_limited() {
	local mbps=(400 400 100 100) i

	for i in "${!mbps[@]}"; do
		nullb_model "ssd$i" 128 "${MIXED_US[i]}" 2 "mbps=${mbps[i]}"
	done
	nullb_model origin 2048 4000 4 mbps=150
}

# With a write cache, a flush is a request and takes as long as any other. dm-delay
# could make it longer, but waits by spinning, which on one CPU slows everything.
pool_flush() {
	local cached=(cache_size=16) i

	# Otherwise a write with FUA would be durable for free. Linux 6.1 has no such switch.
	[[ $(<"$NULLB_CONFIGFS/features") != *fua* ]] || cached+=(fua=0)
	for i in "${!MIXED_US[@]}"; do
		nullb_model "ssd$i" 128 "${MIXED_US[i]}" 2 "${cached[@]}"
	done
	nullb_model origin 2048 4000 4 "${cached[@]}"
	nullb_model metadata 1024 $METADATA_US 2 "${cached[@]}"
}

# The peers get one SSD, so that the cost of a stripe is not charged to them.
pool_instant() {
	local count=1 name i

	[[ $contender != aclb* ]] || count=2
	[[ $contender != aclb-64 ]] || count=64
	for ((i = 0; i < count; i++)); do
		nullb_create "ssd$i" $((512 / count)) irqmode=0 "submit_queues=$(nproc)"
		echo none >"/sys/block/ssd$i/queue/scheduler"
	done
	for name in origin bare; do
		nullb_create $name 2048 irqmode=0 "submit_queues=$(nproc)"
		echo none >/sys/block/$name/queue/scheduler
	done
}

devices_create() {
	modprobe null_blk nr_devices=0
	"pool_$1"
	[[ -e /dev/metadata ]] || nullb_model metadata 1024 $METADATA_US 2
	origin=/dev/origin metadata=/dev/metadata ssds=(/dev/ssd*)
}

devices_remove() {
	local device

	for device in "$NULLB_CONFIGFS"/*/; do
		[[ ! -d $device ]] || rmdir "$device"
	done
}
