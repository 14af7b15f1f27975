# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a path that goes down and comes back costs no data, even if it takes both mirrors
# Needs: module:aclb-testdisk module:dm-aclb

# Runs the command into a blip of both members, which ends once it has been tried again.
through_blip() {
	local errors

	errors=$(($(td_count ssd0 errors) + $(td_count ssd1 errors)))
	td_set ssd0 status=path "fail=$1"
	td_set ssd1 status=path "fail=$1"
	"${@:2}" &
	until (($(td_count ssd0 errors) + $(td_count ssd1 errors) > errors + 3)); do
		! rig_ended $! || break
	done
	rig_mend ssd0 ssd1
	wait $!
}

for copies in 1 2; do
	rig_new 01 dirty_copies $copies
	rig_put 0 1024 conv=fsync
	through_blip all rig_check 0 1024
	through_blip all rig_put 512 1024
	through_blip flush rig_flush
	through_blip write rig_put 2048 8 oflag=dsync
	through_blip write pool_set pool dirty_low 99
	rig_is state=ok members=AA dirty_bytes=$((1544 * 512))
	assert_eq "$(pool_get pool members/0/bad_places) $(pool_get pool members/1/bad_places)" \
		"0 0" "bad places"
	rig_crash
	rig_start 01
	rig_check 0 4096
done

# One that outlasts the pool's patience fails the member.
rig_new 01 dirty_copies 2
rig_put 0 8
td_set ssd0 status=path fail=all
rig_flush
rig_is state=degraded members=FA lost_bytes=0

# Both mirrors are gone for good, as far as the pool can tell, while a third member lives.
lose_both_mirrors() {
	rig_new 012 dirty_copies 2
	pool_message pool member 2 drain
	rig_put 0 1024 conv=fsync
	pool_message pool member 2 activate
	rig_kill ssd0 ssd1
	assert_fails rig_read 0 1
	rig_awaits state=failed members=FFA lost_bytes=$((1024 * 512))
}

for survivor in 0 1; do
	lose_both_mirrors
	rig_mend ssd$survivor
	rig_check 0 1024
	rig_awaits state=degraded lost_bytes=0 rescue_bytes=0
	rig_put 0 8 conv=fsync
	rig_crash
	rig_start --2
	rig_check 0 1024
done

# They come back only after a restart. No flush may have promised anything that they undo.
lose_both_mirrors
rig_put 4096 8 conv=fsync
dd if=/dev/zero of="$RIG_POOL" bs=4k count=1 oflag=direct status=none
assert_fails rig_flush
assert_fails dd if=/dev/zero of="$RIG_POOL" bs=4k count=1 oflag=direct,dsync
rig_stop
rig_stays_down 'missing member may hold the only copy' --2
rig_mend ssd0 ssd1
rig_start 012
rig_awaits state=ok members=AAA
rig_adopt 0 8
rig_check 0 8192
