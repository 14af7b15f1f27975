# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a member that failed with only clean data is warmed, and takes dirty data, after a reload
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0 page_ram_mib 0
pool_set pool prefetch_kib 0
rig_check 0 2048
rig_stop
rig_start 0
rig_kill ssd0
rig_check 0 2048
rig_awaits members=F used_bytes=0
rig_mend ssd0

rig_reload 0
eventually 10 rig_shows warming_bytes=0 used_bytes=$((1 << 20))
rig_put 0 2048 oflag=dsync
rig_is members=A dirty_bytes=$((1 << 20)) lost_bytes=0
rig_crash
rig_start 0
rig_check 0 2048
