# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after a cut, aclb recover with no module gives what the target serves
# Needs: module:aclb-testdisk module:dm-aclb program:aclb
# Slow: yes

# compare SEATS: the tool gets images of the disks, and the module the disks.
compare() {
	local seats=$1 images=() i

	rmmod dm-aclb
	rig_read 0 32768 /dev/td-origin >origin.img
	for ((i = 0; i < ${#seats}; i++)); do
		[[ ${seats:i:1} != - ]] || continue
		rig_read 0 8192 "/dev/td-ssd$i" >"ssd$i.img"
		images+=("ssd$i.img")
	done
	aclb recover --origin origin.img "${images[@]}"
	modprobe dm-aclb
	rig_start "$seats"
	rig_read 0 4096 | cmp -n 2M - origin.img
}

# scatter FIRST_BYTE BYTES [FLAG]: writes until the power fails.
scatter() {
	dd if=noise of="$RIG_POOL" bs="$2" count=24 seek="$1" skip="$seed" \
		oflag="direct,seek_bytes${3:+,$3}" status=none 2>/dev/null || true
}

seed=0
for setup in '1 012' '2 01' '2 012' '2 0-2'; do
	read -r copies seats <<<"$setup"
	pages_new "${seats/-/1}" dirty_copies "$copies" block_kib $((32 << ++seed % 4))
	rig_put 3 1500 conv=fsync
	((seed % 2)) || rig_marks 0 1
	for disk in /dev/td-*; do
		td_set "$disk" keep=50
	done
	td_cut "$seed" $((40 + 13 * seed))
	scatter 512 70656 &
	scatter 600064 20992 dsync
	wait $!
	rig_crash
	compare "$seats"
done

# One mirror has an overwrite that the other lacks, and a claim that the other lacks.
rig_new 01 dirty_copies 2
rig_put 0 300 conv=fsync
td_set ssd0 keep=100
td_set ssd1 "hold=write@$RIG_TABLE_SECTOR+8"
td_set ssd0 "hold_done=write@$RIG_TABLE_SECTOR+8"
rig_put 100 600
rig_flush &
td_wait_held ssd0
td_wait_held ssd1
td_cut
assert_fails wait $!
td_set ssd0 hold_done=none
td_set ssd1 hold=none
rig_crash
compare 01
cmp -i $((100 * 512)) -n $((200 * 512)) origin.img model
cmp -i $((300 * 512)) -n $((400 * 512)) origin.img first-contents
