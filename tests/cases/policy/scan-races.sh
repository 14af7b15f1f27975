# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: what a scan has read ahead is never served stale, outlasts no pause, and survives errors
# Needs: program:fio program:xfs_io program:blkdiscard module:aclb-testdisk module:dm-aclb
# Timeout: 300

POOL=/dev/mapper/pool
start=0

# Scans the first MiB and a sector of new ground.  The fetch for that sector covers $ahead.
# begin_scan [GATE]: with one, the fetch is left held there.
begin_scan() {
	start=$((start + 8192))
	ahead=$((start + 2048 + 256))
	sectors_write /dev/td-origin $((start + 2048)) 2048 11
	pool_set pool prefetch_kib 0
	dd if=$POOL of=/dev/null bs=64k skip=$((start / 128)) count=16 iflag=direct status=none
	pool_set pool prefetch_kib 448
	td_set origin "${1:-hold=none}"
	sectors_read $POOL $((start + 2048)) 1 &
	if (($#)); then
		td_wait_held origin
	else
		wait $!
	fi
}

# overtake BYTE COMMAND [ARGUMENT]: on sectors 8 to 23 of a block that is read ahead.
overtake() {
	begin_scan "hold_done=read@$((start + 8192 + 2048 + 256))+1"
	"$2" $POOL $((ahead + 8)) 16 "${@:3}"
	td_release origin
	wait
	assert_sectors $POOL $ahead "8x11 16x$1 104x11"

	begin_scan
	"$2" $POOL $((ahead + 8)) 16 "${@:3}"
	assert_sectors $POOL $ahead "8x11 16x$1 104x11"
}

td_create origin 1G
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd} -- mode writearound prefetch_threshold 0 \
	frequent_requests 255
dd if=$POOL of=/dev/null bs=64k skip=14000 count=128 iflag=direct status=none

note "It waits in RAM only for a while."
begin_scan
sleep $((3 * STRETCH))
assert_uncached $POOL $ahead 8x11

overtake aa sectors_write aa
overtake 00 sectors_discard
overtake 00 sectors_zero
pool_set pool mode writeback
overtake bb sectors_write bb

note "Nor does it outlast a suspend, during which the origin may change."
begin_scan
dmsetup suspend pool
sectors_write /dev/td-origin $ahead 8 cc
dmsetup resume pool
assert_sectors $POOL $ahead 8xcc

note "A bad sector fails only the reads that want it."
td_set origin fail=read@$((500 * 2048 + 4100))+1
dd if=$POOL of=/dev/null bs=8k skip=$((500 * 128)) count=256 iflag=direct status=none
assert_sectors $POOL $((500 * 2048 + 4096)) 4x00
assert_fails sectors_read $POOL $((500 * 2048 + 4100)) 1
assert_sectors $POOL $((500 * 2048 + 4101)) 200x00
td_set origin fail=none

note "Scans go round and round the data that a writer checks."
pool_set pool mode writearound
td_set origin latency_us=300 completion=mixed
fio_run $POOL --rw=read --bs=12k --offset=600M --size=2M --iodepth=2 --numjobs=2 --thread \
	--time_based --runtime=600 --output=/dev/null &
for seed in 1 2 3; do
	fio_verify $POOL --offset=600M --size=2M --bsrange=4k-32k --randseed=$seed >/dev/null
	dmsetup suspend pool
	dmsetup resume pool
done
kill $!
wait $! || true
