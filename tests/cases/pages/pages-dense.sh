# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: small scattered data takes about its own size, within page_ram_mib
# Needs: module:aclb-testdisk module:dm-aclb program:fio
# Slow: yes

note "Unaligned pages take one cell each, for each copy."
pages_new 01 dirty_copies 2
pages_scatter 48 3
rig_is dirty_bytes=$((48 * 4096)) lone_bytes=0
assert_eq "$(pages_used)" $((2 * 48 * 4)) "KiB used"
rig_flush
rig_crash
rig_start 01
rig_is dirty_bytes=$((48 * 4096)) lone_bytes=0
rig_clean
rig_check_origin
assert_le "$(pages_used)" $((48 * 4 + 64)) "KiB used, with one clean copy"

note "They are still there after a clean stop."
rig_stop
rig_start 01
reads=$(td_count origin reads)
rig_check $((5 * 128 + 3)) 8
rig_check $((47 * 128 + 4)) 6
assert_eq "$(td_count origin reads)" "$reads" "reads of the origin"
rig_check

note "Overwriting, with no flush, does not fill the pool."
pages_new 0
writes=$(td_count origin writes)
fio_run "$RIG_POOL" --rw=randwrite --bs=4k --offset=8M --size=512k --loops=24 --output=fio.log
assert_eq "$(td_count origin writes)" "$writes" "writes to the origin"
rig_is dirty_bytes=$((512 * 1024))
assert_le "$(pages_used)" 2048 "KiB used"

note "With no RAM for pages, whole blocks serve, and the pages that there are stay."
pages_new 0
pages_scatter 4
pool_set pool page_ram_mib 0
rig_put $((10 * 128)) 8
rig_put 16 8
assert_eq "$(pages_used)" 128 "KiB used"
rig_flush
rig_crash
rig_start 0
assert_eq "$(pool_get pool page_ram_mib)" 0 "the setting"
rig_check

note "One page that is overwritten all the time leaves few dead cells."
pages_new 01 dirty_copies 2
td_set ssd0 latency_us=500
fio_run "$RIG_POOL" --rw=write --bs=4k --offset=8M --size=4k --loops=1200 --iodepth=1 --output=fio.log
assert_le "$(pages_used)" 2048 "KiB used"
