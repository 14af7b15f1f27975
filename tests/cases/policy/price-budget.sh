# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a budget that is spent stops fills and overwrites, and loses nothing, nor stops mirroring
# Needs: module:aclb-testdisk module:dm-aclb

written() {
	echo $(($(td_count ssd0 sectors_written) + $(td_count ssd1 sectors_written)))
}

pages_new 012 dirty_copies 2
rig_put 0 2048
rig_put 4096 8
rig_flush
pool_set pool write_budget_mib 1
rig_put 8192 128
rig_awaits rationing=1
sums_settle

before=$(written)
rig_put 0 1024
rig_put 4096 8
rig_put 12288 1024
rig_flush
rig_check
assert_le $(($(written) - before)) 256 "sectors written, for records, of 2,056 and 8 MiB of reads"
rig_check_origin 0 1024

pool_message pool member 0 fail
rig_awaits lone_bytes=0
assert_ge "$(pool_status pool dirty_bytes)" $((1024 * 512)) "what has been mirrored again"
rig_crash
rig_start -12
rig_check

pool_set pool write_budget_mib 0
rig_awaits rationing=0
pool_set pool members/1/write_budget_mib 1
assert_eq "$(pool_get pool members/1/daily_budget_bytes)" 1048576 "a member's budget"
