# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the superblocks deny a loss only once the data that mends it is durable
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
rig_put 0 256 conv=fsync
pool_message pool member 0 fail
rig_is state=failed lost_bytes=65536

# Nothing flushes this, and the origin has older data than was acknowledged.
rig_put 0 128
rig_awaits state=degraded
rig_crash
rig_start -1
rig_check 0 256
