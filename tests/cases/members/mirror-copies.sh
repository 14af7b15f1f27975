# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with dirty_copies 2, dirty data is on two members and clean data on one
# Needs: module:aclb-testdisk module:dm-aclb

MIB=$((1 << 20))

rig_new 012 dirty_copies 2
rig_check 4096 2048
rig_is used_bytes=$MIB dirty_bytes=0
rig_put 0 2048 conv=fsync
rig_is used_bytes=$((3 * MIB)) dirty_bytes=$MIB lone_bytes=0
rig_clean
rig_awaits used_bytes=$((2 * MIB)) dirty_bytes=0

# Asking for the second copy later gives it to what is dirty already.
pool_set pool dirty_copies 1
rig_put 0 2048 conv=fsync
rig_is lone_bytes=$MIB
pool_set pool dirty_copies 2
rig_awaits state=ok used_bytes=$((3 * MIB)) dirty_bytes=$MIB lone_bytes=0
rig_crash
rig_start 0-2
rig_check 0 2048
