# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb metrics agrees with the kernel, replaces its file whole, and suits promtool
# Needs: program:promtool module:aclb-testdisk module:dm-aclb program:aclb

# has LINE...
has() {
	local line

	for line; do
		grep -qxF -- "$line" aclb.prom ||
			mismatch "the metrics" "$line" "$(grep "^${line%%[{ ]*}" aclb.prom)"
	done
}

aclb metrics >aclb.prom
has 'aclb_pools 0'
tool_refuses 'cannot write none/aclb.prom: No such file' aclb metrics --output none/aclb.prom
mkfifo fifo
tool_refuses 'not a regular file' aclb metrics --output fifo

rig_new 012 dirty_copies 2
rig_put 0 2048 conv=fsync
pool_message pool member 2 fail
pool_message pool stream db set range 0-127
pool_message pool stream db set partition_mib 2
verdicts_plant pool
views_odd_names

exec 3<aclb.prom
(umask 077 && aclb metrics --output aclb.prom)
assert_eq "$(tail -n 1 <&3)" 'aclb_pools 0' "what an earlier reader sees"
assert_eq "$(stat -c '%a %n' aclb.prom*)" '644 aclb.prom'
has 'aclb_pools 2' 'aclb_pool_state{pool="pool",state="degraded"} 1' \
	'aclb_pool_state{pool="pool",state="ok"} 0' 'aclb_pool_write_misses_total{pool="pool"} 16' \
	'aclb_member_state{pool="pool",member="2",device="/dev/td-ssd2",state="failed"} 1' \
	"aclb_member_size_bytes{pool=\"pool\",member=\"0\",device=\"/dev/td-ssd0\"} $(pool_get pool members/0/size_bytes)" \
	'aclb_stream_info{pool="a \"b\" \\é",stream="q\"b\\s 日本",range="0-0"} 1'
has 'aclb_stream_partition_bytes{pool="pool",stream="db"} 2097152' \
	'aclb_tenant_target_hit_ratio{pool="pool",stream="db"} 0.9' \
	'aclb_tenant_measured_latency_seconds{pool="pool",stream="web"} 0.00035' \
	'aclb_tenant_phase{pool="pool",stream="db"} 3' \
	'aclb_tenant_met{pool="pool",stream="db"} 0' 'aclb_tenant_met{pool="pool",stream="web"} 1' \
	'aclb_tenant_standing{pool="pool",stream="q\"b\\s 日本",standing="idle"} 1'
assert_eq "$(grep -c '^aclb_tenant_met' aclb.prom)" 2 "tenants that are not idle"
views_shows aclb.prom 'cgroup="/esc�1b\[2J�ff"'
assert_eq "$(sed '/^#/d; s/ [^ ]*$//' aclb.prom | sort | uniq -d)" "" "repeated series"
cp aclb.prom running.prom

# A zero would look like a counter's reset.
dmsetup suspend pool
aclb metrics --output aclb.prom
dmsetup resume pool
has 'aclb_pool_suspended{pool="pool"} 1'
assert_fails grep '^aclb_member_reads_total{pool="pool"' aclb.prom

promtool check metrics <running.prom
