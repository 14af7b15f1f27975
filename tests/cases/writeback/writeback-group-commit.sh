# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: flushes that arrive during a commit share the next one, and wait with no worker
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0
before=$(td_count ssd0 flushes)
td_set ssd0 hold=flush
flushers=()
for block in {0..7}; do
	rig_put $((block * 128 + 1)) 3
	rig_flush &
	flushers+=($!)
	td_wait_held ssd0
done
eventually 30 rig_in_flight 0 8
blocked=$(cat /proc/[0-9]*/stat 2>/dev/null | grep -c '(kworker.*) D ' || true)
assert_eq "$blocked" 1 "blocked workers, of which one is the commit"
td_release ssd0
for flusher in "${flushers[@]}"; do
	wait "$flusher"
done
assert_eq $(($(td_count ssd0 flushes) - before)) 2 "the member's flushes, for eight of the pool's"

rig_crash
rig_start 0
rig_check 0 1024
