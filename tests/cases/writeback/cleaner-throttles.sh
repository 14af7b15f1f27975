# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: in a full pool, scattered writes wait for the cleaner, but not for one that is stuck
# Needs: program:fio module:aclb-testdisk module:dm-aclb

# scatter fio_write|fio_check SEED MIB
scatter() {
	$1 "$RIG_POOL" --size=1G --bsrange=4k-4k --io_size="$3M" --randseed="$2" --iodepth=8 \
		--output=fio.log
}

absorbed() {
	echo $(($(pool_get pool members/0/written_bytes) >> 12))
}

# Each pool has room for about 2,000 such writes.
for variant in 0:128M auto:9M; do
	RIG_ORIGIN_OPTION=size=1G RIG_SECTORS=$((2 << 20)) RIG_SSD_SIZE=${variant#*:} \
		rig_new 0 page_ram_mib "${variant%:*}"
	scatter fio_write 1 8
	td_set origin latency_us=5000
	rig_marks 50 75

	# One that goes to the origin leaves at most a clean copy, and that needs room too.
	before=$(absorbed)
	scatter fio_write 2 3
	assert_ge $(($(absorbed) - before)) 730 "pages that the SSD took, of 768 ($variant)"
	td_set origin latency_us=0
	scatter fio_check 2 3

	td_set origin hold=flush
	rig_promptly scatter fio_write 3 3
	td_release origin
done
