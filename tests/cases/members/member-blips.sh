# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a path that goes down and comes back costs no data, even if it takes both mirrors
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

# through_blip STATUS MATCH COMMAND...
# Runs the command into a blip of both members, which ends once it has been tried again.
through_blip() {
	local errors

	errors=$(($(td_count ssd0 errors) + $(td_count ssd1 errors)))
	td_set ssd0 "status=$1" "fail=$2"
	td_set ssd1 "status=$1" "fail=$2"
	"${@:3}" &
	until (($(td_count ssd0 errors) + $(td_count ssd1 errors) > errors + 3)); do
		! rig_ended $! || break
	done
	rig_mend ssd0 ssd1
	wait $!
}

for copies in 1 2; do
	rig_new 01 dirty_copies $copies
	rig_put 0 1024 conv=fsync
	through_blip ioerr all rig_check 0 1024
	through_blip ioerr all rig_put 512 1024
	through_blip path flush rig_flush
	rig_put 512 8
	through_blip ioerr all rig_flush
	through_blip ioerr write rig_put 2048 8 oflag=dsync
	through_blip ioerr write pool_set pool dirty_low 99
	rig_is state=ok members=AA dirty_bytes=$((1544 * 512))
	assert_eq "$(pool_get pool members/0/bad_places) $(pool_get pool members/1/bad_places)" \
		"0 0" "bad places"
	rig_crash
	through_blip ioerr all rig_start 01
	rig_is members=AA
	rig_check 0 4096
done

# One that outlasts the pool's patience fails the member.
rig_new 01 dirty_copies 2
rig_put 0 8
td_set ssd0 status=path fail=all
rig_flush
rig_is state=degraded members=FA lost_bytes=0

# A device that answers, and yet fails a flush, may have dropped what it was to store.
rig_new 01 dirty_copies 2
td_set ssd0 status=ioerr fail=flush fail_count=1
rig_put 0 8 conv=fsync
rig_is members=FA lost_bytes=0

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

# They come back just before a stop, which must not undo the writes since.
lose_both_mirrors
rig_put 0 8
rig_mend ssd0 ssd1
rig_stop
rig_start 012
rig_check 0 1024
