# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the superblocks deny a loss only once the data that mends it is durable
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
rig_put 0 256 conv=fsync
pool_message pool member 0 fail
rig_is state=failed

# Nothing flushes this, and the origin has older data than was acknowledged.
rig_put 0 256
pool_message pool set dirty_high 99
rig_is state=degraded
rig_crash
rig_start -1
rig_check 0 256
