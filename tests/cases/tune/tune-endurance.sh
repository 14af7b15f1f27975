# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb tune takes endurance and amplification from a drive's logs, but the operator wins
# Needs: module:nvme module:null_blk module:dm-aclb program:aclb program:addpart program:cc
# Slow: yes

GB=1000000000

# put FILE OFFSET NUMBER: in eight bytes, the least first.
put() {
	local i bytes=

	for i in {0..7}; do
		printf -v bytes '%s\\x%02x' "$bytes" $(($3 >> 8 * i & 255))
	done
	printf %b "$bytes" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# health PERCENT WRITTEN_GB
health() {
	put log-02 5 "$1"
	put log-02 48 $(($2 * GB / 512000))
}

settings() {
	(cd "$(pool_sysfs pool)/members/$1" && cat endurance_gb wa_base wa_random) | xargs
}

start() {
	: >log
	: >asked
	LD_PRELOAD=$PWD/logs.so aclb tune --config tune.conf --interval 100ms "$@" >log &
	eventually 30 grep -q "'member 1 wear" log
}

stop() {
	kill $!
	wait $!
	cat log
}

tune_once() {
	start "$@"
	stop
}

cc -shared -fPIC -o logs.so "$TESTS/lib/nvme-logs.c"
nvme_start
drive=$(nvme_drive)
dd if=/dev/zero of="/dev/$drive" bs=1M count=64 oflag=direct status=none
addpart "/dev/$drive" 1 0 65536
addpart "/dev/$drive" 2 65536 32768
nullb_create origin 64
aclb create pool --origin /dev/origin "/dev/${drive}p"{1,2}
defaults=$(settings 0)
: >tune.conf

note "A young drive with only the health log says nothing, and is not asked again for what it lacks."
health 1 64
start
pool_set pool members/0/endurance_gb 9
eventually 30 prints 3 grep -c log-02 asked
stop
pool_set pool members/0/endurance_gb 0
assert_eq "$(settings 0) $(settings 1)" "$defaults $defaults"
assert_eq "$(grep -c log-c0 asked)" 2 "requests for OCP's log, for two members"

note "An older one, of which the members are a half and a quarter."
health 12 1000
tune_once --dry-run
assert_eq "$(settings 0)" "$defaults" "the settings after a dry run"
tune_once
assert_eq "$(settings 0), $(settings 1)" "4000 1 0, 2000 1 0"
assert_between "$(pool_get pool members/0/wear_bytes)" $((499 * GB)) $((501 * GB))
eventually 10 prints $((4000 * GB / 1826)) pool_get pool members/0/daily_budget_bytes

note "OCP's log.  The next run knows its own settings from the operator's."
pool_set pool members/1/endurance_gb 77
put log-c0 0 $((2500 * GB))
put log-c0 176 $((20000 * GB))
put log-c0 496 0xa4f2bfea2810afc5
put log-c0 504 0xafd514c97c6f4f9c
tune_once
assert_eq "$(settings 0), $(settings 1)" "10000 2.5 0, 77 2.5 0"
tune_once
assert_fails grep ' set ' log

note "The endurance group's log, a pin, and a setting that is handed back."
put identify 96 16
put identify 340 1
put log-09 32 24000
put log-09 80 2850
health 12 1200
echo 'pin = member.0.wa_base' >tune.conf
start
assert_eq "$(settings 0), $(settings 1)" "12000 2.5 0, 77 1.75 0"
pool_set pool members/1/endurance_gb 0
eventually 30 prints 6000 pool_get pool members/1/endurance_gb
stop
assert_fails grep log-c0 asked
