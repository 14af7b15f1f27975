# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a durable small write has its data and its record in flight at once, on both mirrors
# Needs: module:aclb-testdisk module:dm-aclb

pages_new 01 dirty_copies 2
rig_put 0 8 conv=fsync
sums_rest
flushes=$(($(td_count ssd0 flushes) + $(td_count ssd1 flushes)))
fuas=("$(td_count ssd0 fuas)" "$(td_count ssd1 fuas)")

td_set ssd0 "hold=write@$PAGES_CELLS"
td_set ssd1 "hold=write@$PAGES_CELLS"
rig_put 259 8 oflag=dsync &
for i in 0 1; do
	td_wait_held ssd$i
	eventually 10 prints $((fuas[i] + 2)) td_count ssd$i fuas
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
