# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a balanced pool makes no moves, and an idle one does no I/O and wakes nothing
# Needs: program:fio module:null_blk module:dm-aclb
# Timeout: 200
# Slow: yes
#
# On an overloaded host the members' measured speeds drift apart, and blocks do move.

is_still() {
	local before

	before=$(cat /sys/block/{origin,ssd?}/stat)
	: >"$TRACE"
	sleep 3
	[[ $(cat /sys/block/{origin,ssd?}/stat) == "$before" ]] && ! grep dm_aclb "$TRACE"
}

balance_pool '8000 8000 8000 8000' stream.all.range 0-131071
dd if="$BALANCE_POOL" of=/dev/null bs=1M count=8 iflag=direct status=none
balance_load --size=8M
eventually 100 status_above read_hits 5000
balance_stop
assert_eq "$(pool_status pool moved_blocks)" 0 "blocks moved"
assert_eq "$(pool_status pool copied_blocks)" 0 "blocks copied"

note "Copies keep it awake only until they are dropped."
balance_load --size=64k
eventually 60 status_above copied_blocks 0
trace_events aclb_regime
printf '%s\n' workqueue:workqueue_execute_start timer:hrtimer_expire_entry >"${TRACE%/*}/set_event"
eventually 10 grep -q dm_aclb "$TRACE"
balance_stop
eventually 30 is_still
: >"${TRACE%/*}/set_event"
