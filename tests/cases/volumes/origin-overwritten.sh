# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an origin that the pool has wholly overwritten is still its own after a cut
# Needs: module:aclb-testdisk module:dm-aclb

# The rest of the origin is zero, so all its witnesses are in this part.
rig_new 01 mode writethrough
rig_put 0 "$RIG_MODEL_SECTORS" conv=fsync
rig_crash
rig_start 01
rig_check
