# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a start reads a slot table once, unless it met damage that has gone since
# Needs: module:aclb-testdisk module:dm-aclb

# 262,000 slots have 12 records in each sector.
TABLE_SECTORS=21800

RIG_SSD_SIZE=16G rig_new 0
rig_put 100 1000
for stop in rig_stop rig_crash; do
	rig_flush
	$stop
	before=$(td_count ssd0 sectors_read)
	rig_start 0
	read=$(($(td_count ssd0 sectors_read) - before))
	assert_gt $read $TABLE_SECTORS "sectors read, after $stop"
	assert_lt $read $((TABLE_SECTORS * 5 / 4)) "sectors read, after $stop"
	rig_check 0 2048
done

rig_stop
td_set ssd0 "fail=read@$RIG_TABLE_SECTOR+8"
dmsetup create pool --notable
dmsetup load pool --table "$(rig_table 0 accept_loss 1)"
rig_mend ssd0
dmsetup resume pool
rig_check 0 2048
