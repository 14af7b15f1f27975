# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: round-robin, random, distribution and greedy each choose as documented
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 200

# Prints the members that the tracepoint saw chosen, in order, as one word.
traced_members() {
	sed -n 's/.* aclb_place: .* stream=all block=.* member=//p' "$TRACE" | tr -d '\n'
}

placement_pool 32M 32M 32M 32M -- placement round-robin queue_metric requests skew 0 \
	min_rate 10000000 member.0.capacity_iops 100000000 member.1.capacity_iops 100 \
	member.2.capacity_iops 100 member.3.capacity_iops 100

trace_events aclb_place
place_blocks 12
assert_eq "$(traced_members)" 012301230123 "the turns"

# By chance, this fails less than once in a billion runs.
pool_set pool placement random
trace_events aclb_place
place_blocks 200
for count in "${PLACED[@]}"; do
	assert_between "$count" 12 95 "a member's blocks out of 200"
done
assert_match "$(traced_members)" '00|11|22|33' "a random order"

pool_set pool placement distribution
place_blocks 40
assert_ge "${PLACED[0]}" 38 "blocks of the member with all the spare IOPS"

# Greedy avoids the queue that distribution builds up, whatever the shares.
hold_members
place_blocks 40
pool_message pool set placement greedy
place_blocks 30
release_members
assert_eq "${PLACED[0]}" 0 "blocks of the busiest member"
for count in "${PLACED[@]:1}"; do
	assert_between "$count" 7 13 "blocks of an idler member"
done
