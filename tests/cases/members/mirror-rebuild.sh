# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: lone copies are mirrored again; the last member is cleaned and writes through
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 012 dirty_copies 2
rig_put 3 2000 conv=fsync
before=$(td_changes origin)
pool_message pool member 0 fail
rig_awaits members=FAA lone_bytes=0 dirty_bytes=$((2000 * 512))
assert_eq "$(td_changes origin)" "$before" "writes to the origin, with room for mirrors"

rig_kill ssd0 ssd1
rig_check 0 2048
rig_put 0 8 conv=fsync
rig_awaits state=degraded members=FFA lost_bytes=0 dirty_bytes=0
rig_check_origin

rig_put 100 300
rig_is dirty_bytes=0
rig_check_origin 0 2048

# A new partner brings write-back back.
td_create ssd3 4M
rig_reload 23
rig_put 100 300
rig_is state=ok dirty_bytes=$((300 * 512)) lone_bytes=0
rig_check
