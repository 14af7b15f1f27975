# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: beside a neighbour that churns, a tenant meets its objective with the daemon and not without
# Needs: module:null_blk module:dm-aclb program:aclb program:fio program:jq
# Timeout: 400
# Slow: yes

is_met() {
	[[ $(tenant_verdict db standing 2>/dev/null) == met ]]
}

# expect_met WHAT: within 30 intervals.
expect_met() {
	local start=$SECONDS

	until is_met; do
		assert_lt $((SECONDS - start)) $((30 * STRETCH)) "seconds without $1: $(<tune.log)"
		sleep 0.5
	done
	note "$1 after $(((SECONDS - start) / STRETCH)) intervals, with $(tenant_figure db partition_mib) MiB"
}

# Over the next five intervals.
mean_read_us() {
	local us reads

	us=$(($(tenant_figure db read_hit_us) + $(tenant_figure db read_miss_us)))
	reads=$(($(tenant_figure db read_hits) + $(tenant_figure db read_misses)))
	intervals 5
	us=$(($(tenant_figure db read_hit_us) + $(tenant_figure db read_miss_us) - us))
	echo $((us / ($(tenant_figure db read_hits) + $(tenant_figure db read_misses) - reads) / STRETCH))
}

tenants_pool
# At a price, the neighbour would seldom get in.
pool_message pool set write_price 0
pool_message pool stream db set cgroup /db
tenant_start db 0 14 300
tenant_start noisy 100 96 900
intervals 15
percent=$(tenant_percent db 5)
note "without the daemon: $percent% hits"
assert_lt "$percent" 80 "percent of hits without the daemon"

tenants_tune <<EOF
[tenant db]
pool = pool
cgroup = /db
hit_ratio = 90%
EOF
expect_met "90% hits"
intervals 3
percent=$(tenant_percent db 5)
note "with it: $percent% hits, and $(tenant_figure db partition_mib) MiB"
assert_ge "$percent" 90 "percent of hits with the daemon"
assert_le "$(tenant_figure db partition_mib)" 22 "MiB for a tenant that reads 14"
assert_match "$(aclb status pool)" 'db +hits 90% +[0-9.]+% +[0-9]+ +[0-9.]+ MiB +(yes|no)' "the status"

# The partition outlives the daemon, and the cgroup.
tenants_untune KILL
tenant_stop db
intervals 3
tenant_start db 0 14 300
assert_ge "$(tenant_percent db 3)" 87 "percent of hits after both were killed"

# One MiB keeps its reads timed, and shelters next to nothing.
pool_message pool stream db set partition_mib 1
intervals 15
us=$(mean_read_us)
note "without the daemon: $us us a read"
assert_gt "$us" 5000 "us a read without the daemon"
tenants_tune <<EOF
[tenant db]
latency = $((4 * STRETCH))ms
EOF
expect_met "4 ms a read"
intervals 3
us=$(mean_read_us)
note "with it: $us us a read, and $(tenant_figure db partition_mib) MiB"
assert_le "$us" 4000 "us a read with the daemon"

# A tenant that leaves the file gives its partition up.
tenants_untune
tenants_tune </dev/null
eventually 30 prints 0 tenant_figure db partition_mib
tenants_untune
tenant_stop db
tenant_stop noisy
