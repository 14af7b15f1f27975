# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb tune runs once, reloads, follows a pool that restarts, and can be killed
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

# says REGEX: it has done so since the last call.
says() {
	eventually 30 grep -qE -- "$1" log
	: >log
}

# objective TEXT
objective() {
	printf '%s\r\n' 'interval = 1h' '[Tenant db]' 'pool = pool' 'range = 0-2047' \
		"hit_ratio = $1" >/etc/aclb.conf
}

target() {
	aclb status --json | jq '.pools[0].tenants[0].target'
}

defer rm -f /etc/aclb.conf
objective 90
tool_refuses "^aclb: /etc/aclb.conf:5: hit_ratio must be .* not '90'" aclb tune
tool_refuses 'cannot read none: No such file' aclb tune --config none

rig_new 01
rig_put 0 2048 conv=fsync
objective 90%
table=$(dmsetup table pool)
aclb tune --interval 100ms --dry-run >>log 2>&1 &
says '^pool: would set stream.db.range'
kill $!
wait $!
assert_eq "$(dmsetup table pool)" "$table" "the table after a dry run"

aclb tune --interval 100ms >>log 2>&1 &
daemon=$!
eventually 30 prints 0.9 target
tool_refuses "another 'aclb tune' is running" aclb tune

objective 0.5
kill -HUP $daemon
says '^reloaded'
eventually 30 prints 0.5 target
objective most
kill -HUP $daemon
says 'keeping the settings from before'

rig_stop
says '^pool: it has stopped'
rig_start 01
says '^pool: steering it'
eventually 30 prints 0.5 target

# Renamed, and then with a boundary that moves into its neighbour.
for last in 2047 4095; do
	printf '[tenant %s]\nrange = %s\nhit_ratio = 50%%\n' low "0-$last" \
		high "$((last + 1))-8191" >/etc/aclb.conf
	kill -HUP $daemon
	eventually 30 prints "$((last + 1))-8191" pool_get pool streams/high/range
	assert_eq "$(pool_get pool streams/low/range)" "0-$last" "the lower tenant's range"
done

kill -KILL $daemon
wait $daemon || true
rig_put 1024 2048 conv=fsync
rig_check 0 4096
assert_eq "$(pool_status pool state)" ok
eventually 30 prints null target

# Nothing that it left behind keeps another from starting, and the file is optional.
rm /etc/aclb.conf
: >log
aclb tune >>log 2>&1 &
says '^pool: steering it'
kill $!
wait $!
