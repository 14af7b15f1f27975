# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: when all SSDs die, write-through goes on and write-back refuses writes
# Needs: program:fio module:aclb-testdisk module:dm-aclb

rig_new 01 mode writethrough
rig_check 0 2048
# This makes the records of the clean copies durable.
rig_reload 01
rig_load_start
rig_kill ssd0 ssd1
rig_put 3 1000 conv=fsync
rig_load_stop
rig_awaits state=degraded members=FF
assert_eq "$(rig_logged 'aclb: ')" 2 "lines logged"
rig_check
rig_stop
# They come back with copies of what has been overwritten since.
rig_mend ssd0 ssd1
rig_start 01
rig_check

rig_new 01 dirty_copies 2
rig_put 3 1000 conv=fsync
rig_kill ssd0 ssd1
assert_fails rig_read 3 1
rig_awaits state=failed members=FF
assert_logged 'refusing writes'
before=$(td_changes origin)
assert_fails dd if=/dev/zero of=/dev/mapper/pool bs=4k count=1 seek=1 oflag=direct
assert_fails rig_discard 8 8 --zeroout
assert_fails rig_flush
assert_eq "$(td_changes origin)" "$before" "writes to the origin"
rig_check 1003 1000
rig_stop
rig_mend ssd0 ssd1
rig_start 01
rig_check
