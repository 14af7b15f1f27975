# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a block that is always being written is cleaned all the same
# Needs: program:fio module:aclb-testdisk module:dm-aclb

rig_new 0
# Some of these writes are always queued for the block's range lock.
td_set ssd0 latency_us=20000
rig_steady_start --rw=write --size=4k --bs=4k --numjobs=4
rig_load_busy
sectors=$(td_count origin sectors_written)
rig_marks 0 0
eventually 20 rig_wrote origin $((sectors + 8))
rig_steady_stop
