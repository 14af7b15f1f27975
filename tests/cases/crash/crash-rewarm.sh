# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after a crash only what was dirty is dirty, and the rest is fetched again unasked
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
rig_check 0 4096
# This makes the records of the clean copies durable.
rig_reload 01
rig_put 130 5 conv=fsync
rig_put 8000 40 conv=fsync
rig_crash

rig_start 01
rig_is dirty_bytes=$((45 * 512))
rig_awaits warming_bytes=0
rig_check 0 4096
rig_is read_misses=0 dirty_bytes=$((45 * 512))

# The origin keeps this write, while the copies fall back to older data.
pool_set pool mode writethrough
rig_clean
rig_reload 01
rig_put 0 4096 conv=fsync
rig_crash
rig_start 01
rig_is dirty_bytes=0
rig_check
