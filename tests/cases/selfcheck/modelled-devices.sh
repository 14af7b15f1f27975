# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the modelled disk and SSD keep their data, take their time, and count what it costs
# Needs: program:fio program:blkdiscard module:aclb-model module:dm-aclb

model_disk disk 1024
model_ssd ssd 16 spare_percent=28
defer model_remove disk ssd
assert_fails model_ssd other 16 dies=0
assert_fails model_ssd other 16 colour=red
assert_eq "$(</sys/block/disk/queue/rotational) $(</sys/block/ssd/queue/rotational)" "1 0"

began=${EPOCHREALTIME/./}
fio_run /dev/disk --rw=randread --bs=4k --iodepth=1 --number_ios=160 --output=fio.log
assert_between "$(model_count disk busy_ns)" 1800000000 2200000000 "the time of 160 random reads"
assert_ge $((${EPOCHREALTIME/./} - began)) 1800000 "the microseconds that passed"

fio_run /dev/ssd --rw=write --bs=1M --loops=2 --output=fio.log
assert_eq "$(model_count ssd flash_bytes)" $((32 << 20)) "flash written in sequence"
fio_run /dev/ssd --rw=randwrite --bs=16k --norandommap --io_size=32M --output=fio.log
assert_gt "$(model_count ssd flash_bytes)" $(((32 + 40) << 20)) "flash written at random"

blkdiscard --force /dev/ssd
cmp -n $((16 << 20)) /dev/ssd /dev/zero
pool_create pool /dev/disk /dev/ssd -- mode writeback
defer pool_remove pool
fio_verify /dev/mapper/pool --size=20M --fsync=32
rig_clean
fio_check /dev/disk --size=20M
