# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: freed room is discarded, a busy member keeps some free, and a late discard harms nothing
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 400
# Slow: yes

blocks=("$RIG_POOL" --bsrange=64k-64k --output=fio.log)

has_discarded() {
	(($(td_count "$1" discards) > 0 && $(td_count "$1" in_flight) == 0))
}

# How many of the slots' pages on an SSD are not zeroes; the rig's data has none.
pages_kept() {
	echo $(($(rig_read "$RIG_DATA_SECTOR" 5632 "/dev/td-$1" | tr -d '\0' | wc -c) / 4096))
}

keeps_at_most() {
	(($(pages_kept ssd0) + $(pages_kept ssd1) <= $1))
}

churn() {
	local mib

	for mib in 8 10 12 14; do
		fio_write "${blocks[@]}" --offset=${mib}M --size=2M
		rig_clean
	done
}

note "Cleaning frees the mirrors."
rig_new 01 dirty_copies 2
rig_put 0 2048 conv=fsync
assert_eq $(($(pages_kept ssd0) + $(pages_kept ssd1))) 512 "pages, with their mirrors"
rig_clean
eventually 10 keeps_at_most 256
assert_eq "$(pool_get pool members/0/slack_bytes)" 0 "the slack, while all data fits"
rig_check

note "Eviction builds up slack, which new dirty data leaves alone."
rig_new 0 dirty_copies 1
churn
slack=$(pool_get pool members/0/slack_bytes) size=$(pool_get pool members/0/size_bytes)
assert_ge "$slack" $((size / 12)) "the slack"
assert_le "$slack" $((size / 3)) "the slack"
fio_write "${blocks[@]}" --offset=8M --size=4M
assert_le "$(pool_status pool dirty_bytes)" $((size - slack)) "dirty bytes"
fio_check "${blocks[@]}" --offset=8M --size=4M

RIG_SSD_OPTION=discard=0 rig_new 0 dirty_copies 1
churn
assert_eq "$(pool_get pool members/0/slack_bytes)" 0 "the slack of an SSD that takes no discard"

note "A discard of slots ends late."
rig_new 012 dirty_copies 2 member_timeout_ms 60000
td_set ssd0 hold=discard
rig_put 0 4096
rig_clean
td_wait_held ssd0
pool_set pool dirty_copies 1
rig_promptly rig_put 0 16384 conv=fsync
td_release ssd0
eventually 10 has_discarded ssd0
rig_check

note "A discard of holes ends late."
RIG_SSD_SIZE=12M pages_new 0 dirty_copies 1 member_timeout_ms 60000
pages=("$RIG_POOL" --bsrange=4k-4k --size=2M --end_fsync=1 --output=fio.log)
fio_write "${pages[@]}" --size=4M
td_set ssd0 hold=discard
fio_write "${pages[@]}" --randseed=2
td_wait_held ssd0
fio_write "${pages[@]}" --offset=2M --randseed=3
td_release ssd0
eventually 10 has_discarded ssd0
fio_check "${pages[@]}" --randseed=2
fio_check "${pages[@]}" --offset=2M --randseed=3

note "With a witness, the records of clean data go first."
sums_new 0 mode writethrough
rig_check 0 4096
sums_rest
td_set ssd0 hold="write@$RIG_TABLE_SECTOR+8"
rig_promptly rig_discard 0 2048
td_wait_held ssd0
sleep 1
assert_eq "$(td_count ssd0 discards)" 0 "discards"
td_release ssd0
eventually 10 has_discarded ssd0

note "A drain waits for a discard, and a member that hangs in one is left out."
for timeout in 60000 800; do
	rig_new 012 dirty_copies 2 member_timeout_ms $timeout
	td_set ssd0 hold=discard
	rig_put 0 4096
	rig_clean
	td_wait_held ssd0
	if ((timeout > 800)); then
		pool_message pool member 0 drain
		eventually 10 prints 0 pool_get pool members/0/used_bytes
		rig_refuses 'must be drained' pool_message pool member 0 remove
		td_release ssd0
		eventually 10 prints drained pool_get pool members/0/state
	else
		td_set ssd0 hold=all
		rig_promptly rig_put 0 4096 conv=fsync
		rig_awaits members=FAA
		td_release ssd0
		rig_awaits members=AAA
	fi
	rig_check
done
