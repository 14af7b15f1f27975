# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: io_uring needs no worker for hits, and a busy or blocking device is no error
# Needs: program:fio module:null_blk module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

sectors_written() {
	awk '{ print $7 }' "/sys/block/$1/stat"
}

nullb_create slow 16
nullb_create fast0 8 irqmode=2 completion_nsec=200000 hw_queue_depth=4
nullb_create fast1 8
echo none >/sys/block/fast0/queue/scheduler
pool_create pool /dev/slow /dev/fast0 -- mode writeback dirty_low 100 dirty_high 100
fio_verify $POOL --size=1M --bs=64k

# With this flag, a request that would need a worker fails instead.
fio --name=hits --thread --filename=$POOL --direct=1 --ioengine=pvsync2 --nowait=1 --rw=randrw \
	--size=1M --bs=4k --output=fio.log

# Nor does a worker send it again.
before=$(sectors_written fast0)
fio --name=once --thread --filename=$POOL --direct=1 --ioengine=pvsync2 --nowait=1 --rw=write \
	--size=1M --bs=64k --output=fio.log
assert_between $(($(sectors_written fast0) - before)) 2048 3072 "sectors written to the member"

# The member has room for four requests, and so turns many away.
uring=(--ioengine=io_uring --nowait=1 --iodepth=32 --size=4M --bsrange=512-64k)
fio_verify $POOL "${uring[@]}"
assert_eq "$(pool_get pool members/0/read_errors) $(pool_get pool members/0/write_errors)" "0 0"
rig_is state=ok members=A
pool_reload pool /dev/slow /dev/fast0 /dev/fast1 -- dirty_copies 2
fio_verify $POOL "${uring[@]}" --randseed=2

# A test disk takes no request that must not wait.
td_create ssd 8M
pool_reload pool /dev/slow /dev/fast0 /dev/fast1 /dev/td-ssd -- dirty_copies 1
pool_message pool member 0 drain
pool_message pool member 1 drain
fio_verify $POOL "${uring[@]}" --nowait=0 --randseed=3
assert_eq "$(pool_get pool members/2/read_errors) $(pool_get pool members/2/write_errors)" "0 0"
