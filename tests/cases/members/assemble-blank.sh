# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a blank device joins a pool, but never stands in for a missing member
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
rig_put 0 1024
rig_stop
td_create ssd2 4M
rig_stays_down 'lists a member that the table leaves out' 02
rig_stays_down 'missing member may hold the only copy' 0-2
rig_stays_down 'is missing, and no other member belongs to a pool' -2

rig_start 012
rig_is state=ok members=AAA dirty_bytes=$((1024 * 512))
rig_check 0 1024
rig_stop

# Nor does a member that has been wiped stand in for itself.
td_erase ssd1
rig_stays_down 'lists a member that the table leaves out' 012
