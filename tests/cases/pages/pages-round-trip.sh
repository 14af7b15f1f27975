# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a durable small write has its data and its record in flight at once, on both mirrors
# Needs: module:aclb-testdisk module:dm-aclb

pages_new 01 dirty_copies 2
rig_put 0 8 conv=fsync
flushes=$(($(td_count ssd0 flushes) + $(td_count ssd1 flushes)))

td_set ssd0 hold=write
td_set ssd1 hold=write
rig_put 259 8 oflag=dsync &
td_wait_held ssd0 2
td_wait_held ssd1 2
for disk in ssd0 ssd1; do
	td_set $disk hold="write@$PAGES_LEDGER"
done
td_release ssd0
sleep 0.5
assert_fails rig_ended $!
td_release ssd1
wait $!
assert_eq $(($(td_count ssd0 flushes) + $(td_count ssd1 flushes))) "$flushes" "flushes"

rig_crash
rig_start -1
rig_check
