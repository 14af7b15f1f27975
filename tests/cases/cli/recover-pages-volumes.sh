# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: recovering one volume leaves the others their pages, clean and dirty
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io

trio_new 01 page_ram_mib auto dirty_copies 2 block_kib 256
rig_put 2048 8
rig_clean
rig_put 3 20
sectors_write /dev/mapper/a 5 9 aa
sectors_write /dev/mapper/b 8 16 bb
sectors_write /dev/mapper/b 16 16 bc
trio_stop

RIG_ORIGIN=/dev/td-origin-a offline_recover 01
assert_sectors /dev/td-origin-a 0 "5xa0 9xaa 18xa0"
offline_check 0 'dirty +22\.0 KiB' --pages /dev/td-ssd{0,1}
RIG_ORIGIN=/dev/td-origin-b offline_recover 01
assert_sectors /dev/td-origin-b 0 "8xb0 8xbb 16xbc 8xb0"

note "The claims that stay are still counted, so losing them is noticed."
rig_read 2560 8 /dev/td-ssd0 >ledger
rig_scribble ssd0 2560 8
offline_check 3 'ledgers +8 damaged sectors, dirty data may be missing' /dev/td-ssd{0,1}
dd if=ledger of=/dev/td-ssd0 bs=4K seek=320 oflag=direct conv=fsync status=none

sectors_write /dev/td-origin-a 0 32 a1
trio_start 01
rig_is dirty_bytes=10240 lone_bytes=0
assert_sectors /dev/mapper/a 0 32xa1
reads=$(td_count origin reads)
rig_check 2048 8
rig_check 3 20
assert_eq "$(td_count origin reads)" "$reads" "reads of the origin"
