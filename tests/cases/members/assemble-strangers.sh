# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a clone, another pool's member and members that accuse each other are refused
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01 dirty_copies 2
rig_put 0 1024
rig_stop
td_create ssd2 4M
dd if=/dev/td-ssd0 of=/dev/td-ssd2 bs=1M iflag=direct oflag=direct status=none
rig_stays_down 'member 2 .* clone' 012
rig_stays_down 'member 1 .* clone' 02

td_create other 16M
td_create ssd3 4M
RIG_ORIGIN=/dev/td-other rig_start 3
rig_stop
rig_stays_down 'member 2 .* belongs to another pool' 013

# Each half runs the pool without the other.
rig_start 0-
rig_check 0 1024
rig_stop
rig_start -1 accept_origin 1
rig_stop
rig_stays_down 'each call the other failed' 01
rig_start 0- accept_origin 1
rig_check 0 1024
