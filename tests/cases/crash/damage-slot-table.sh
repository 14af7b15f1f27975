# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a damaged slot table is never believed, and drops lone dirty data only when told to
# Needs: module:aclb-testdisk module:dm-aclb

damage() {
	"$1"
	rig_scribble ssd0 "$RIG_TABLE_SECTOR" 8
}

# Loads the pool, and again to see that the table has been mended.
load() {
	local before

	before=$(rig_logged 'damaged sectors')
	rig_start "$@"
	rig_awaits state=ok
	rig_crash
	rig_start "$1"
	assert_eq "$(rig_logged 'damaged sectors')" $((before + 1)) "reports of damage"
}

for ending in rig_stop rig_crash; do
	rig_new 01 mode writethrough
	rig_put 3 1000 conv=fsync
	damage $ending
	load 01
	rig_check 0 1024

	rig_new 01 dirty_copies 2
	rig_put 3 1000 conv=fsync
	damage $ending
	load 01
	rig_is dirty_bytes=$((1000 * 512)) lone_bytes=0
	pool_message pool member 1 fail
	rig_check 0 1024

	rig_new 0
	rig_put 3 1000 conv=fsync
	damage $ending
	rig_stays_down 'a slot table is damaged' 0
	load 0 accept_loss 1
	cp first-contents model
	rig_check 0 1024
done
