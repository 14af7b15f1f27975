# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a malformed message or sysfs value is refused with its cause, and changes nothing
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300

message() {
	assert_refused "$1" pool_message pool "${@:2}"
}

write_file() {
	printf '%b' "$2" >"$sysfs/$1"
}

value() {
	assert_refused "$1" write_file "$2" "$3"
}

td_create origin 4M
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd} -- stream.db.cgroup /db stream.low.range 0-9
sysfs=$(pool_sysfs pool)
table=$(dmsetup table pool)

message 'unknown message' flush
message 'unknown message' set tick
message 'unknown message' set tick 1 2
message 'unknown message' clean now
message 'unknown message' member 0 put wa_base 2
message 'unknown message' stream db
message 'unknown member message "eject"' member 0 eject
message 'there is no member "1"' member 1 fail
message 'there is no member "-1"' member -1 set wa_base 2
message 'unknown setting "accept_loss"' set accept_loss 1
message 'unknown member setting "tick"' member 0 set tick 1
message 'tick must be a whole number from 1 to 1000, not "0"' set tick 0
message 'block_kib was fixed at 64' set block_kib 128
message 'unknown stream setting "tick"' stream db set tick 1
message 'stream "web" needs a cgroup or a range' stream web set partition_mib 1
message 'partition_mib must be a whole number from 0 to 1073741824' stream db set partition_mib 1G
message 'wear must be a whole number' member 0 wear 1000000000000000001
message 'foreign requests a second must be' member 0 foreign 1.5 0 10
message 'seconds that they hold must be .* to 3600' member 0 foreign 1 0 3601
message 'unknown message' member 0 foreign 1 0
message 'no named stream "other"' stream other remove
message 'cannot contain /' stream a/b set range 20-29
for name in .. other cgroup-1; do
	message 'is reserved' stream $name set range 20-29
done
message 'cgroup overlaps that of stream "db"' stream twin set cgroup /db/

for text in '\n' 1001 -1 1.5 0x10 '1 2' 10ms 4294967306 18446744073709551626; do
	value 'tick must be a whole number' tick "$text"
done
for text in 100.001 0.0001 .5 1. 1,5 1e1 4294967.297; do
	value 'skew must be a number with up to three decimals from 0 to 100' skew "$text"
done
value 'has a zero byte' tick '1\x002'
value 'placement must be one of adaptive, ' placement round
value 'sector_size was fixed at 512' sector_size 4096
value 'wa_base must be .* from 1 to 100' members/0/wa_base 0.999
for text in 5 9-1 0-8192 1-2-3; do
	value 'range must be' streams/low/range "$text"
done
value 'cgroup must be a path' streams/db/cgroup db
value 'cgroup must be a path' streams/db/cgroup "/$(printf 'n%.0s' {1..255})"
value 'is reserved' streams/other/cgroup /else

assert_eq "$(dmsetup table pool)" "$table" "the table"
