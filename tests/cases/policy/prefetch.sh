# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: prefetch serves a stream that it helps, and backs off where it is wasted or the origin is busy
# Needs: program:fio program:xfs_io module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# prefetched STREAM COMMAND...: how many blocks it has prefetched.
prefetched() {
	local before

	before=$(pool_get pool "streams/$1/prefetched_blocks")
	"${@:2}" >/dev/null
	echo $(($(pool_get pool "streams/$1/prefetched_blocks") - before))
}

# pairs FIRST_MIB COUNT: a block in each MiB is read, and in a third of them the next block too.
pairs() {
	local commands=() i

	for ((i = $1; i < $1 + $2; i++)); do
		commands+=(-c "pread -q $((i * 1024 + 512))k 4k")
		((i % 3)) || commands+=(-c "pread -q $((i * 1024 + 580))k 4k")
	done
	xfs_io -rd "${commands[@]}" $POOL
}

td_create origin 64G
td_create ssd 1G
pool_create pool /dev/td-{origin,ssd} -- stream.near.range 0-2097151 \
	stream.pairs.range 2097152-4194303 stream.far.range 4194304-134217727

fio_write /dev/td-origin --size=16M --bsrange=64k-64k >/dev/null
before=$(origin_reads pool)
fio_check $POOL --size=16M --bsrange=64k-64k --rw=write --iodepth=1 >/dev/null
assert_lt $(($(origin_reads pool) - before)) 80 "requests to the origin for 256 blocks"
assert_gt "$(pool_get pool streams/near/prefetch_hits)" 180 "prefetched blocks that were read"

scattered=(fio_run "$POOL" --rw=randread --number_ios=640 --iodepth=1 --norandommap)
"${scattered[@]}" --offset=2G >/dev/null
assert_between "$(prefetched far "${scattered[@]}" --offset=30G)" 1 128 "blocks for 640 scattered reads"
assert_gt "$(prefetched near dd if=$POOL bs=64k skip=1024 count=64 iflag=direct status=none)" 48 \
	"blocks for the other stream, which goes on"

pairs 1024 100
assert_gt "$(prefetched pairs pairs 1124 100)" 95 "blocks when a third are useful"
pool_set pool origin_depth 1
td_set origin hold=read@100000000+2048
sectors_read $POOL 100001000 8 &
td_wait_held origin
assert_lt "$(prefetched pairs pairs 1224 100)" 30 "blocks when the origin is busy too"
td_release origin
wait

pool_set pool prefetch_kib 0
assert_eq "$(prefetched near dd if=$POOL bs=64k skip=2048 count=64 iflag=direct status=none)" 0 \
	"blocks with prefetch off"
