# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the library catches stale and misplaced data, and models a device's pace
# Needs: program:fio module:null_blk

nullb_create disk 8
fio_verify /dev/disk
fio_write /dev/disk --randseed=2
fio_check /dev/disk --randseed=2
assert_fails fio_check /dev/disk --randseed=1
dd if=/dev/disk of=/dev/disk bs=512 skip=5000 seek=5001 count=1 oflag=direct
assert_fails fio_check /dev/disk --randseed=2

# Two at once at 10 ms each: 100 requests cannot take less than half a second.
nullb_model slow 8 10000 2
cgroup_create reader
in_cgroup reader fio_run /dev/slow --rw=randread --size=400k --minimal >terse
assert_le "$(cut -d';' -f8 terse)" 205 "IOPS of the modelled device"
assert_match "$(</sys/fs/cgroup/reader/io.stat)" 'rios=100 ' "reads charged to the cgroup"
