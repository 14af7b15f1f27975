# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a known phase gets its size back in two intervals, and tenants that do not all fit keep theirs
# Needs: module:null_blk module:dm-aclb program:aclb program:fio program:jq
# Timeout: 500
# Slow: yes

# Two jobs in one cgroup take turns, so that a phase begins at a known moment.
run_only() {
	echo 1 >"$CGROUP_ROOT/db/small/cgroup.freeze"
	echo 1 >"$CGROUP_ROOT/db/large/cgroup.freeze"
	echo 0 >"$CGROUP_ROOT/db/$1/cgroup.freeze"
}

tune_db() {
	tenants_tune <<<$'[tenant db]\ncgroup = /db\nhit_ratio = 90%'
}

verdicts_written() {
	stat -c %i.%.9Y /run/aclb/*.verdicts
}

next_interval() {
	local before

	before=$(verdicts_written)
	while [[ $(verdicts_written) == "$before" ]]; do
		sleep 0.05
	done
}

expect_return() {
	next_interval
	sleep 0.3
	run_only "$1"
	next_interval
	next_interval
	assert_eq "$(tenant_figure db partition_mib)" "${sizes[$1]}" \
		"MiB two intervals into the $1 phase: $(<tune.log)"
	intervals 5
	sizes[$1]=$(tenant_figure db partition_mib)
}

tenants_pool
cgroup_create db
tenant_start db/small 0 5 800
echo 1 >"$CGROUP_ROOT/db/small/cgroup.freeze"
tenant_start db/large 50 18 800
tenant_start noisy 100 96 400
tune_db
declare -A sizes
for phase in large small; do
	run_only $phase
	intervals 15
	sizes[$phase]=$(tenant_figure db partition_mib)
	assert_eq "$(tenant_verdict db standing)" met "the $phase phase: $(<tune.log)"
done
note "${sizes[small]} MiB for 5, and ${sizes[large]} MiB for 18"
assert_gt "${sizes[large]}" $((2 * sizes[small])) "MiB for the large phase"
expect_return large
expect_return small
tenants_untune KILL
tune_db
intervals 3
expect_return large
tenants_untune
echo 0 >"$CGROUP_ROOT/db/small/cgroup.freeze"
tenant_stop db/small
tenant_stop db/large
tenant_stop noisy

tenant_start web 200 20 500
tenant_start mail 300 20 500
tenant_start backup 400 600 200
tenants_tune <<EOF
[tenant web]
cgroup = /web
hit_ratio = 90%
[tenant mail]
cgroup = /mail
hit_ratio = 90%
priority = 1
[tenant backup]
cgroup = /backup
hit_ratio = 90%
priority = 2
EOF
intervals 25
: >tune.log
intervals 25
assert_eq "$(for name in mail web backup; do tenant_verdict $name standing; done | xargs)" \
	"met crowded unreachable" "the standings: $(<tune.log)"
# One step up, and what it takes from the other, is no oscillation.
assert_le "$(grep -ac partition_mib tune.log)" 2 "changes in 25 intervals: $(<tune.log)"
assert_le $(($(tenant_figure web partition_mib) + $(tenant_figure mail partition_mib))) \
	$(($(pool_status pool size_bytes) * 9 / 10 / 1048576)) "MiB promised"
tenants_untune
for name in web mail backup; do
	tenant_stop $name
done
