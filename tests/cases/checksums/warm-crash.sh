# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with a witness, clean data outlasts a crash, unless a write may have outdated it
# Needs: module:aclb-testdisk module:dm-aclb

hits_only() {
	local before

	before=$(pool_status pool read_misses)
	rig_check "$@"
	assert_eq "$(pool_status pool read_misses)" "$before" "misses"
}

warm_up() {
	sums_new 01 mode "$1" page_ram_mib "${2:-auto}" spill_wait 0
	rig_check 0 4096
	rig_put 8192 8
	rig_clean
	sums_rest
}

for mode in writethrough writeback; do
	warm_up $mode
	# The records of these never get to say that the copies are out of date.
	pool_set pool mode writearound
	rig_put 3000 8 conv=fsync
	rig_zero 3600 8
	rig_flush
	rig_crash
	sums_start 01 mode $mode
	hits_only 0 2560
	hits_only 8192 8
	rig_check
	rig_awaits verifying=0 checksum_errors=0
done

# What the cut has torn is not served, nor held against the SSD, even after a clean stop.
warm_up writethrough 0
rig_crash
sums_rot ssd1
td_set ssd0 "hold=read@$RIG_DATA_SECTOR+8192"
sums_start 01
rig_is verifying=1
rig_refuses 'must go on' pool_message pool scrub stop
rig_stop &
eventually 30 test ! -e "$(pool_sysfs pool 2>/dev/null)/mode"
td_release ssd0
wait $!
rig_start 01
rig_check
rig_awaits verifying=0 checksum_errors=0 members=AA
rig_check

# The origin was written on its own.
warm_up writethrough
rig_crash
rig_model noise 0 2048
dd if=model of=/dev/td-origin bs=1M count=1 oflag=direct conv=fsync status=none
sums_start 01
rig_check
