# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an outdated hint does not give a dirty block a second slot on its member
# Needs: module:aclb-testdisk module:dm-aclb

first_page=(bs=4k count=1 status=none)

# A page of the table has 96 records, so block 50's new slot is in the second.
RIG_SSD_SIZE=16M rig_new 0
rig_check 0 $((100 * 128))
rig_stop
dd if=/dev/td-ssd0 of=page skip=$((RIG_TABLE_SECTOR / 8)) iflag=direct "${first_page[@]}"
rig_start 0
rig_check $((100 * 128)) 128
rig_discard $((50 * 128)) 128
rig_put $((50 * 128)) 128 conv=fsync
rig_crash

# As if the lazy write of that page had not happened.
dd if=page of=/dev/td-ssd0 seek=$((RIG_TABLE_SECTOR / 8)) oflag=direct conv=fsync "${first_page[@]}"
# Re-warming would drop the hint in time, so keep it from getting that far.
td_set ssd0 "hold=write@$RIG_DATA_SECTOR+$((50 * 128))"
rig_start 0
rig_is used_bytes=$((101 * 65536)) dirty_bytes=65536
td_release ssd0
rig_check
