# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: small, consistent extents stay on few members unless those are busy; others spread
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

# members_taking IOPS FEW COMMAND...: on new members that can each do IOPS.
members_taking() {
	local i settings=()

	for i in 0 1 2 3; do
		settings+=("member.$i.capacity_iops" "$1" "member.$i.capacity_mbps" 100000)
	done
	# Space alone is balanced, so that whatever is free to spread takes all four.
	admission_pool 4 16M min_rate 10000000 w_iops 0 w_bandwidth 0 w_wear 0 few_members "$2" \
		"${settings[@]}"
	"${@:3}"
	grep -Lx 0 "$(pool_sysfs pool)"/members/*/placed | wc -l
}

assert_eq "$(members_taking 1000000 2 extent_probe 10)" 2 "members for small, consistent"
assert_eq "$(members_taking 1000000 1 extent_probe 10)" 1 "members with few_members 1"
assert_eq "$(members_taking 1 1 extent_probe 10)" 4 "members when any load makes one busy"
assert_eq "$(members_taking 1000000 2 extent_io read 10 4 124 4 124 4 124 4 124 4 124 4 124)" 4 \
	"members for small, inconsistent"
assert_eq "$(members_taking 1000000 2 extent_io read 10 64 448 64 448)" 4 \
	"members for large, inconsistent"
