# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb tune gives members on an NVMe drive their share of the wear that it reports
# Needs: module:nvme module:null_blk module:dm-aclb program:aclb program:addpart

MIB=$((1 << 20))

wear() {
	pool_get pool "members/$1/wear_bytes"
}

is_logged() {
	grep -qE "$1" log
}

nvme_start
drive=$(nvme_drive)
dd if=/dev/zero of="/dev/$drive" bs=1M count=32 oflag=direct status=none

# A quarter of it, an eighth under dm, and a device that is only partly on it
addpart "/dev/$drive" 1 0 32768
addpart "/dev/$drive" 2 32768 32768
nullb_create origin 64
nullb_create plain 8
nullb_create half 4
dmsetup create eighth --table "0 16384 linear /dev/${drive}p2 0"
dmsetup create both <<-END
	0 8192 linear /dev/${drive}p2 16384
	8192 8192 linear /dev/half 0
END
pool_create pool /dev/origin "/dev/${drive}p1" /dev/mapper/{eighth,both} /dev/plain
modelled=("$(wear 0)" "$(wear 1)" "$(wear 2)" "$(wear 3)")

aclb tune --config /dev/null --interval 100ms --dry-run >log &
eventually 30 is_logged "would send 'member 1 wear"
kill $!
wait $!
assert_eq "$(wear 0)" "${modelled[0]}" "the wear after a dry run"
mapfile -t earlier < <(grep -oP 'member [01] wear \K\d+' log)

# Another user, of whom the module knows nothing
for _ in 1 2; do
	dd if=/dev/zero of="/dev/$drive" bs=1M seek=32 count=32 oflag=direct status=none
done
: >log
aclb tune --config /dev/null --interval 100ms >log &
eventually 30 is_logged "sent 'member 1 wear [0-9]+': /dev/$drive has used 0% of its life"
assert_between $(($(wear 0) - earlier[0])) $((15 * MIB)) $((17 * MIB)) "the wear of a quarter"
assert_between $(($(wear 1) - earlier[1])) $((7 * MIB)) $((9 * MIB)) "the wear of an eighth"

# The drive says that less than 1% is used, and that holds on any scale.
pool_set pool members/0/endurance_gb 1
eventually 30 prints 10000000 wear 0
kill $!
wait $!
assert_eq "$(wear 2) $(wear 3)" "${modelled[*]:2}" "the others' wear"
assert_eq "$(grep -c wear log)" 2 "lines about wear"
