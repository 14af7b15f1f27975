# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb status agrees with the kernel, names each fault, and keeps names as text
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

# reports EXIT_STATUS REGEX...
reports() {
	local status=0

	aclb status >seen || status=$?
	cat seen
	assert_eq $status "$1" "the exit status"
	views_is_plain seen
	views_shows seen "${@:2}"
}

# json FILTER
json() {
	{ aclb status --json || (($? == 3)); } | jq -cr "$1"
}

reports 0 '^No pool is running'
assert_eq "$(json .)" '{"pools":[]}'
tool_refuses "no pool called 'pool'" aclb status pool

rig_new 01 dirty_copies 2
rig_put 0 2048 conv=fsync
rig_check 0 2048
reports 0 '^pool: ok, writeback$' 'Dirty +1\.0 MiB, mirrored$' '100% of 16 reads' \
	'1 +td-ssd1 +active'
assert_eq "$(json '.pools[0] | [.dirty_bytes, .read_hits, .members[1].used_bytes, .problems]')" \
	"[1048576,16,$(pool_get pool members/1/used_bytes),[]]"

pool_message pool stream db set range 0-127
pool_message pool stream db set partition_mib 2
verdicts_plant pool
reports 0 '^  db +hits 90% +62\.5% +3 +2\.0 MiB  no: unreachable$' \
	'^  web +latency 2ms +350us +1 +-  yes$' '^  q"b\\s 日本 {12}hits 50% +- +- +-  idle$'
assert_eq "$(json '.pools[0].tenants | map([.target, .measured, .phase, .partition_bytes, .met])')" \
	'[[0.002,0.00035,1,null,true],[0.5,null,null,null,null],[0.9,0.625,3,2097152,false]]'
verdicts_plant pool 1
reports 0 '^  db +- +- +- +2\.0 MiB  -$'

dmsetup suspend pool
reports 0 SUSPENDED 'dmsetup resume pool' 'Dirty +1\.0 MiB'
assert_eq "$(json '.pools[0] | [.suspended, .members[0].state, .members[0].reads, .streams]')" \
	'[true,"active",null,[]]'
dmsetup resume pool

td_set origin fail=write
pool_message pool clean
rig_awaits state=degraded
reports 3 '^pool: DEGRADED' 'to the origin has met errors'
pool_message pool member 1 fail
reports 3 'SSD 1 has failed' 'aclb remove pool 1$' '1\.0 MiB of dirty data has no mirror'
pool_message pool member 0 fail
reports 3 '^pool: FAILED' 'No SSD works' 'Do not erase'
# The advice must work, here and below.
td_set origin fail=none
aclb stop pool
aclb assemble
rig_check 0 2048

rig_new 01
rig_put 0 2048 conv=fsync
pool_message pool member 0 fail
reports 3 '^pool: FAILED' '512 KiB of dirty data is lost'

rig_new 01 mode writethrough
rig_stop
rig_start 0-
reports 3 'SSD 1 is missing'
assert_eq "$(json '.pools[0].members[1] | [.device, .state]')" '[null,"missing"]'
td_create new 4M
aclb add pool /dev/td-new
reports 0 '^pool: ok'

views_odd_names
reports 0 '^a "b" \\é: ok' '^  q"b\\s 日本 {20} calm' '^  bad\\xff ' '^  c1\\xc2\\x9b '
LC_ALL=C reports 0 '^a "b" \\\\xc3\\xa9: ok'
aclb status "$ODD_POOL" --json >odd.json
assert_eq "$(grep -acvx '[[:print:]]*' odd.json)" 0 "unprintable lines of JSON"
assert_eq "$(jq -r '.pools[] | .name, (.streams[] | select(.range).name)' odd.json)" \
	"$(printf '%s\n' "$ODD_POOL" bad�fe bad�ff c1�c2�9b "$ODD_STREAM")"
views_shows odd.json '"cgroup": "/esc\\u001b\[2J�ff"'
