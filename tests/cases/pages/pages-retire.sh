# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an overwritten page never comes back, whichever of the records' changes a cut keeps
# Needs: module:aclb-testdisk module:dm-aclb

# Placement goes by turns, so the second write is on the other member.
overwrite() {
	pages_new 01
	rig_put 0 8 oflag=dsync
	older=$(($(pool_get pool members/1/held_bytes) > 0))
	rig_put 0 8 "$@"
	(($(pool_get pool members/$((1 - older))/held_bytes))) || fail "both are on one member"
}

# has_written DISK FUAS
has_written() {
	(($(td_count "$1" fuas) >= $2 && $(td_count "$1" in_flight) == 0))
}

survives() {
	td_cut
	rig_stop
	td_release ssd0
	td_release ssd1
	td_restore
	rig_start 01
}

note "The newer one is cleaned, and the older one's member cannot record anything."
overwrite oflag=dsync
td_set "ssd$older" hold="write@$PAGES_LEDGER"
pool_message pool clean
td_wait_held "ssd$older"
rig_awaits dirty_bytes=0
sleep 0.5
survives
rig_check 0 128
rig_is dirty_bytes=0

note "The newer one is not durable yet, so the older one stays."
pages_new 01
rig_put 0 8 oflag=dsync
cp model acknowledged
older=$(($(pool_get pool members/1/held_bytes) > 0))
td_set "ssd$((1 - older))" hold=flush,fua
rig_put 0 8
# This is recorded in the same page of the ledger, and would carry the drop along.
fuas=$(td_count "ssd$older" fuas)
rig_put 128 8 oflag=dsync 2>/dev/null &
eventually 10 has_written "ssd$older" $((fuas + 2))
survives
wait $! || true
cp acknowledged model
rig_check 0 128

note "A write to the origin, and zeroes, replace pages for good."
overwrite oflag=dsync
rig_put 130 8 oflag=dsync
pool_set pool mode writearound
rig_put 2 3 oflag=dsync
rig_zero 132 2
rig_flush
survives
rig_check 0 256

note "The newer one is zeroed, and its member is given up, while the block stays dirty."
# A pool that seems idle would write the older one's drop by itself.
pages_new 01 tick 1000 epoch 10000
rig_put 64 8 oflag=dsync
older=$(($(pool_get pool members/1/held_bytes) > 0))
for _ in newer older newer; do
	rig_put 0 8 oflag=dsync
done
rig_zero 0 8
rig_flush
pool_message pool member $((1 - older)) fail
rig_is lost_bytes=0
rig_crash
rig_start 01
rig_check 0 128
