# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: every setting is taken by table, message and sysfs, is saved, and is printed to load again
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300

# Each file's default, and then its value by table, by message and by sysfs.
SETTINGS='
mode writethrough writeback passthrough writearound
dirty_copies 1 2 1 2
dirty_high 75 100 0 80
dirty_low 50 0 100 40
sleep_minutes 0 10080 1 30
page_ram_mib auto 0 65536 64
member_timeout_ms 5000 0 3600000 700
verify background always background always
stream_expiry 60 1 86400 30
tick 10 1 1000 20
window 128 8 256 64
lags 16 0 64 8
alpha 2 0 100 1.5
aspect_bytes 1 0 1000 0.001
aspect_requests 0 1000 0 0.01
aspect_working_set 0 1000 0 0.1
aspect_writes 0 1000 0 10
aspect_sequential 0 1000 0 999.999
weak_threshold 30 0 1000000 31
strong_threshold 70 0 1000000 71
hysteresis 10 0 99 11
min_rate 100 0 10000000 101
surge_factor 3 1 1000 2.25
surge_requests 16 1 1000000 17
surge_index 100 0 1000000 102
surge_hold 500 0 60000 501
epoch 10 1 10000 21
smoothing 100 1 60000 103
placement adaptive round-robin distribution greedy
queue_metric wait streams wait requests
k_low 0 64 0 1
k_high 0 64 0 2
wait_margin 20 0 10000000 1001
w_iops 8 0 1000 8.5
w_bandwidth 4 0 1000 4.5
w_space 1 0 1000 1.25
w_wear 1 0 1000 1.75
max_iops 100 0 100 91
max_bandwidth 100 0 100 92
max_space 100 0 100 93
max_wear 100 0 100 94
balance_threshold 2 0 100 3
skew 1 0 100 0.9
full_threshold 90 0 100 89
large_kib 128 0 2048 129
deviation_kib 32 0 1024 33
frequent_requests 4 0 255 5
large_inconsistent cache leave cache leave
large_inconsistent_cached demote keep demote keep
small_inconsistent_cached demote keep demote keep
min_residence 60 0 86400 61
few_members 2 0 64 3
scan_kib 32768 0 1073741824 4096
prefetch_kib 448 0 992 192
prefetch_threshold 20 0 100 21
origin_depth 16 1 65536 17
write_price 10 0 1000 11
write_budget_mib 0 1000000000 1 2000
rebalance predict off greedy partial
rebalance_interval 500 10 600000 501
rebalance_window 3 1 31 4
rebalance_share 10 1 100 11
rebalance_payback 30 0 86400 31
rebalance_budget 50 1 100 51
max_copies 8 1 64 9
spill_wait 2000 0 10000000 2001
members/1/capacity_iops 0 100000000 0 5000
members/1/capacity_mbps 0 1000000 0 500
members/1/endurance_gb 0 1000000000 0 600000
members/1/write_budget_mib 0 1000000000 1 3000
members/1/wa_base 1 100 1 1.1
members/1/wa_random 0.3 0 100 2.2'
DEFAULT=1 TABLE=2 MESSAGE=3 SYSFS=4

# for_each COLUMN FUNCTION: calls FUNCTION FILE VALUE.
for_each() {
	local row

	while read -ra row; do
		"$2" "${row[0]}" "${row[$1]}"
	done <<<"${SETTINGS#?}"
}

check() {
	local value

	read -r value <"$sysfs/$1"
	assert_eq "$value" "$2" "$1"
}

check_all() {
	sysfs=$(pool_sysfs pool)
	for_each "$1" check
}

add_option() {
	options+=("${1/#members\/1\//member.1.}" "$2")
}

send() {
	if [[ $1 == members/* ]]; then
		pool_message pool member 1 set "${1##*/}" "$2"
	else
		pool_message pool set "$1" "$2"
	fi
}

store() {
	echo "$2" >"$sysfs/$1"
}

td_create origin 4M
td_create ssd0 4M
td_create ssd1 4M
pool_create pool /dev/td-{origin,ssd0,ssd1} -- block_kib 128 sector_size 1024
check_all $DEFAULT
for file in $(cd "$sysfs" && find . members/1 -maxdepth 1 -type f -perm -u+w); do
	assert_match "$SETTINGS block_kib sector_size " "[[:space:]]${file#./} " "the settings tried"
done

options=(stream.db.cgroup /db stream.db.partition_mib 2 stream.low.range 0-7)
for_each $TABLE add_option
pool_reload pool /dev/td-{origin,ssd0,ssd1} -- "${options[@]}"
check_all $TABLE
for_each $MESSAGE send
check_all $MESSAGE
for_each $SYSFS store
store streams/db/cgroup /srv/db
check_all $SYSFS
table=$(dmsetup table pool)

# A setting is durable once it is accepted, and a member's follows the member.
td_set ssd0 keep=0
td_set ssd1 keep=0
td_cut
pool_remove pool
td_restore
pool_create pool /dev/td-{origin,ssd1,ssd0}
assert_eq "$(pool_get pool members/0/wa_base) $(pool_get pool members/1/wa_base)" "1.1 1"
pool_remove pool
pool_create pool /dev/td-{origin,ssd0,ssd1}
check_all $SYSFS
assert_eq "$(dmsetup table pool)" "$table" "the table after a restart"
pool_remove pool

td_erase ssd0
td_erase ssd1
dmsetup create pool --table "$table"
check_all $SYSFS
check block_kib 128
check sector_size 1024
check streams/db/cgroup /srv/db
check streams/db/partition_mib 2
check streams/low/range 0-7
