# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the hot set stays cached while the whole device is scanned
# Needs: module:aclb-testdisk module:dm-aclb

# read_kib FIRST COUNT REQUEST
read_kib() {
	dd if=/dev/mapper/pool of=/dev/null bs="$3k" skip=$(($1 / $3)) count=$(($2 / $3)) \
		iflag=direct status=none
}

td_create origin 64M
td_create ssd0 4M
td_create ssd1 4M
pool_create pool /dev/td-{origin,ssd0,ssd1} -- placement round-robin

for _ in 1 2 3; do
	read_kib 0 2048 64
done
# Requests smaller than a block hit what they have just filled, which is not reuse.
read_kib 2048 24576 16
read_kib 26624 38912 1024

before=$(td_count origin reads)
read_kib 0 2048 64
assert_eq "$(td_count origin reads)" "$before" "reads of the origin for the hot set"
read_kib 16384 64 64
assert_gt "$(td_count origin reads)" "$before" "reads of the origin for a scanned block"
