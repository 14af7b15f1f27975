# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a former pool's records are not taken for those of a new pool on the same device
# Needs: module:aclb-testdisk module:dm-aclb

# copy_table FROM TO
copy_table() {
	dd if="$1" of="$2" bs=4k {skip,seek}=$((RIG_TABLE_SECTOR / 8)) count=1 conv=fsync status=none
}

rig_new 0
rig_put 0 1024 conv=fsync
rig_crash
copy_table /dev/td-ssd0 former-table
dd if=/dev/zero of=/dev/td-ssd0 bs=1M count=1 oflag=direct conv=fsync status=none
cp first-contents model

rig_start 0
rig_crash
rig_start 0
rig_is used_bytes=0 dirty_bytes=0
rig_stop

# As if the device had dropped the write that formatted the table.
copy_table former-table /dev/td-ssd0
rig_start 0
assert_logged 'damaged sectors in its slot table'
rig_is used_bytes=0 dirty_bytes=0
rig_check 0 1024
