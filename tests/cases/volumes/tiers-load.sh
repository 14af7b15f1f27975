# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: checked I/O passes through two tiers that clean, while the lower one is changed
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:fio
# Slow: yes

tiers_new
td_create ssd4 4M keep=0
for name in pool under; do
	pool_set $name dirty_low 5
	pool_set $name dirty_high 10
done
for disk in /dev/td-*; do
	td_set "$disk" latency_us=200 completion=mixed
done

rig_load_start
rig_load_busy
aclb add under /dev/td-ssd4
rig_load_busy
aclb remove under /dev/td-ssd2
rig_load_busy
rig_kill ssd3
rig_load_busy
rig_load_stop
assert_gt "$(td_count origin sectors_written)" 16384 "sectors that reached the disk"

rig_zero 100 2000
rig_flush
tiers_crash
aclb assemble
tiers_are_up
rig_load_check
