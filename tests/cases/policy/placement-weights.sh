# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each weight sends a calm stream to the member with most of that resource
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 200

# Member 0 has the most IOPS, 1 bandwidth, 2 space and 3 endurance. Few and long
# epochs keep a single request in a member's rate however slowly the case runs.
options=(min_rate 10000000 epoch 1000 smoothing 60000 w_iops 0 w_bandwidth 0 w_space 0 w_wear 0)
for i in 0 1 2 3; do
	options+=("member.$i.capacity_iops" $((i == 0 ? 100000 : 1000))
		"member.$i.capacity_mbps" $((i == 1 ? 10000 : 100))
		"member.$i.endurance_gb" $((i == 3 ? 100 : 1)))
done

favoured=0
for weight in w_iops w_bandwidth w_space w_wear; do
	placement_pool 8M 8M 512M 8M -- "${options[@]}"
	if ((favoured % 2)); then
		pool_set pool $weight 0.5
	else
		pool_message pool set $weight 2
	fi
	eventually 30 prints 100000 pool_get pool members/0/estimated_iops
	place_blocks 64
	assert_ge "${PLACED[favoured]}" 48 "blocks of member $favoured under $weight"
	assert_eq "$(pool_status pool placed_calm)" 64 "blocks placed while calm"
	favoured=$((favoured + 1))
done
