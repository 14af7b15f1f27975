# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: of three claims on a block, each sector comes from the newest that has it
# Needs: module:aclb-testdisk module:dm-aclb program:python3

# It counts on whole blocks.
unset ACLB_PAGE_RAM

# One block on each member, which are then all said to be block 0.
rig_new 012
rig_put 0 8
rig_put 128 16
rig_put 256 16
rig_read 0 8 >newest
rig_read 136 8 >second
rig_stop

generations=(9 5 3)
for i in 0 1 2; do
	offline_forge "ssd$i" record.0 0
	offline_forge "ssd$i" generation "${generations[i]}"
done
rig_start 012
rig_read 0 8 | cmp - newest
rig_read 8 8 | cmp - second
