# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the thresholds choose a stream's regime, and that regime's K its members
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 200

# Member 0 wins nearly every draw that it is in, but never drains its queue. So
# with K of 1 the queues stay level, and with K of 4 member 0 takes everything.
# place_as REGIME
place_as() {
	local before

	enter_regime "$1"
	before=$(pool_status pool "placed_$1")
	hold_members
	place_blocks 40
	release_members
	assert_eq $(($(pool_status pool "placed_$1") - before)) 40 "blocks placed while $1"
}

assert_level() {
	local count

	for count in "${PLACED[@]}"; do
		assert_between "$count" 7 13 "a member's blocks with K of 1"
	done
}

assert_drawn() {
	assert_ge "${PLACED[0]}" 38 "member 0's blocks with K of 4"
}

placement_pool 16M 16M 16M 16M -- min_rate 0 surge_index 0 queue_metric requests skew 0 \
	wait_margin 0 weak_threshold 1000000 strong_threshold 1000000 k_low 1 k_high 4 \
	member.0.capacity_iops 100000000 member.1.capacity_iops 100 \
	member.2.capacity_iops 100 member.3.capacity_iops 100
place_as calm

pool_set pool weak_threshold 0
place_as weak
assert_level
pool_message pool set k_low 4
place_as weak
assert_drawn

pool_set pool k_low 1
pool_message pool set strong_threshold 0
place_as strong
assert_drawn
pool_set pool k_high 1
pool_set pool k_low 4
place_as strong
assert_level
