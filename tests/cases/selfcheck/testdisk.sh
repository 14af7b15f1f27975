# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the test disks lose what a real disk may lose and no more; their gates and faults work
# Needs: module:aclb-testdisk

# put LETTER FIRST COUNT [DD_OPTION]: fill sectors with a letter.
put() {
	local text

	printf -v text '%*s' $(($3 * 512)) ''
	tr ' ' "$1" <<<"$text" >data
	dd if=data of=/dev/td-disk bs=$(($3 * 512)) count=1 seek=$(($2 * 512)) \
		oflag=direct,seek_bytes status=none "${@:4}"
}

# The letters of the first 16 sectors, with a dot for zeroes.
letters() {
	dd if=/dev/td-disk bs=8k count=1 iflag=direct status=none | tr '\0' . | fold -w 512 |
		cut -c 1 | tr -d '\n'
}

cut_power() {
	td_cut "$@"
	td_restore
}

td_create disk 1P keep=0 latency_us=200 completion=mixed
put A 0 16 conv=fsync
put B 3 8
blkdiscard --force --length 1024 /dev/td-disk
assert_eq "$(letters)" ..ABBBBBBBBAAAAA "before a cut"
td_cut
assert_fails put C 0 16
td_restore
assert_eq "$(letters)" AAAAAAAAAAAAAAAA "after a cut that keeps nothing"
put A 7 2
assert_eq "$(td_count disk pages_touched)" 2 "pages touched since the cut"

td_set disk keep=50
put B 0 16
put C 0 16
cut_power 1
for letter in A B C; do
	assert_match "$(letters)" "^[ABC]*${letter}[ABC]*$" "after a cut that keeps half"
done

# A flush owes nothing to a write that completes after it was submitted.
td_erase disk
td_set disk keep=0 hold=flush
put A 0 4
sync /dev/td-disk &
td_wait_held disk
put B 4 4
td_release disk
wait $!
cut_power
assert_eq "$(letters)" AAAA............ "after a flush that a write overtook"

td_set disk hold_done=write@8+1
put C 8 2 &
td_wait_held disk
assert_eq "$(letters)" AAAA....CC...... "while a completion is held"
td_cut
assert_fails wait $!
td_restore
td_release disk

changes=$(td_changes disk)
td_set disk fail=write@2+1
assert_fails put D 0 4
put D 3 1
assert_eq "$(letters)" AAAD............ "after a failed write"
assert_eq "$(td_changes disk)" $((changes + 2)) "writes counted"

td_set disk fail=none lie=read@1+2
assert_eq "$(letters)" A@@D............ "while reads lie"
td_set disk lie=write@2+1
put E 0 4 conv=fsync
put E 4 1
assert_eq "$(letters)" AAADE........... "after a dropped write"
assert_eq "$(td_count disk lies)" 2 "lies counted"

td_destroy disk
td_create disk 1M write_cache=0 keep=0
td_cut 1 2 write
put A 0 2
assert_fails put B 2 2
td_restore
assert_eq "$(letters)" AA.............. "without a write cache"
