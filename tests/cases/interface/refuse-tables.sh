# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a malformed table is refused with its cause, and nothing is written
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300

O=/dev/td-origin
S=/dev/td-ssd

refuse() {
	assert_refused "$1" dmsetup load pool --table "0 8192 aclb $2"
}

refuse_options() {
	refuse "$1" "$O 1 $S $(($# - 1)) ${*:2}"
}

td_create origin 4M
td_create ssd 4M
dmsetup create pool --notable

refuse 'too few arguments' "$O"
refuse 'cannot open /dev/absent' "/dev/absent 1 $S"
refuse 'cannot open /dev/null' "$O 1 /dev/null"
for count in 0 65 -1 one 18446744073709551617; do
	refuse "members must be from 1 to 64, not \"$count\"" "$O $count $S"
done
refuse 'members is 2, but only 1' "$O 2 $S"
refuse 'is missing, and no other member' "$O 1 -"
refuse 'number of option words, 1, not "mode"' "$O 1 $S mode writeback"
refuse 'number of option words, 2, not "4"' "$O 1 $S 4 mode writeback"
assert_refused 'the origin has only 8192' dmsetup load pool --table "0 8193 aclb $O 1 $S"
assert_refused 'must appear alone' \
	dmsetup load pool <<<"0 4096 aclb $O 1 $S"$'\n'"4096 4096 linear $O 4096"
assert_refused 'read-only' dmsetup load pool --readonly --table "0 8192 aclb $O 1 $S"

refuse_options 'must be pairs' mode
refuse_options 'unknown setting "colour"' colour red
refuse_options 'tick is given twice' tick 5 tick 5
refuse_options 'mode must be one of writethrough, .*, not "fast"' mode fast
refuse_options 'window must be a whole number from 8 to 256' tick 5 window 7
refuse_options 'block_kib must be a power of two from 32 to 256' block_kib 48
refuse_options 'sector_size must be a power of two' sector_size 8192
refuse_options 'accept_loss must be 0 or 1' accept_loss yes
refuse_options 'there is no member "1"' member.1.wa_base 2
refuse_options 'unknown member setting "mode"' member.0.mode writeback
refuse_options 'unknown setting "member.wa_base"' member.wa_base 2
refuse_options 'name must have 1 to 63 bytes' stream..range 0-1
refuse_options 'name must have 1 to 63 bytes' "stream.$(printf 'n%.0s' {1..64}).range" 0-1
refuse_options 'range must be .* 0 to 8191' stream.a.range 0-8192
refuse_options 'overlaps that of stream "a"' stream.a.range 0-9 stream.b.range 9-10

dmsetup load pool --table "0 8192 aclb $O 1 $S 0"
dmsetup resume pool
refuse_options 'block_kib was fixed at 64' block_kib 32
assert_eq "$(pool_status pool state)" ok "the pool after a refused reload"
