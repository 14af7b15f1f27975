# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an origin that was written on its own voids clean copies, and with dirty data blocks the load
# Needs: module:aclb-testdisk module:dm-aclb

# The first sectors, where mounting a filesystem writes, and some cached ones.
write_origin() {
	RIG_POOL=/dev/td-origin rig_put 0 1024 conv=fsync
}

rig_new 01
rig_check 0 2048
rig_stop
rig_start 01
rig_is used_bytes=$((1 << 20))
rig_stop
write_origin
rig_start 01
assert_logged 'origin has changed: dropping the clean copies'
rig_is used_bytes=0
rig_check 0 2048

rig_put 1500 20
rig_stop
write_origin
rig_stays_down 'was written on its own' 01
rig_stays_down 'was written on its own' 01 accept_loss 1
rig_start 01 accept_origin 1
rig_is dirty_bytes=$((20 * 512))
rig_check 0 2048
table=$(dmsetup table pool)
assert_eq "${table/accept/}" "$table" "the table, as echoed"

rig_stop
write_origin
rig_stays_down 'was written on its own' 01
