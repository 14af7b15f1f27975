# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a member at a bound is skipped, and with all there blocks bypass the cache
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb
# Timeout: 200

# Bounds take effect by the next epoch.
places() {
	place_blocks 12 && [[ ${PLACED[*]} == "$1" ]]
}

# One block is too much for member 0's IOPS, member 1's bandwidth, or 2's wear.
placement_pool 64M 64M 64M -- placement round-robin \
	member.0.capacity_iops 1 member.1.capacity_iops 1000000 member.2.capacity_iops 1000000 \
	member.1.capacity_mbps 1 member.0.capacity_mbps 100000 member.2.capacity_mbps 100000 \
	member.2.endurance_gb 1 member.2.wa_base 100
eventually 30 places "4 4 4"

pool_set pool max_iops 50
eventually 30 places "0 6 6"
pool_set pool max_iops 100
pool_message pool set max_bandwidth 10
eventually 30 places "6 0 6"
pool_set pool max_bandwidth 100
pool_set pool max_wear 1
eventually 30 places "6 6 0"
pool_set pool max_wear 100
eventually 30 places "4 4 4"

pool_message pool set max_space 0
eventually 30 places "0 0 0"
trace_events aclb_place
sectors_write /dev/mapper/pool $((30000 * 64)) 8 aa
assert_uncached /dev/mapper/pool $((30000 * 64)) 8xaa
assert_match "$(<"$TRACE")" 'aclb_place: [0-9]+,[0-9]+ stream=all block=30000 regime=calm member=-1'
