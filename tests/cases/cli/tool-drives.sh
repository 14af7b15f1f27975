# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb promises two copies only on two drives, whatever is stacked on those
# Needs: module:aclb-testdisk module:dm-aclb module:loop module:scsi_debug
# Needs: program:aclb program:addpart program:mkfs.ext4

create=(aclb create pool --origin /dev/td-origin --mode writeback)

# plans COPIES REGEX ARGUMENT...
plans() {
	assert_match "$("${create[@]}" --dry-run "${@:3}" 2>said)" "dirty_copies $1 " "${*:3}"
	assert_match "$(tr -s '\n ' ' ' <said)" "$2" "what is said of ${*:3}"
	[[ $2 == *'no data is lost'* ]] || assert_fails grep 'no data is lost' said
}

tool_disks 16M 4M 16M 4M
disk=$(scsi_create)
sharing_split "$disk" 4
parts=("/dev/$disk"{1..4})
dmsetup create a --table "0 8192 linear ${parts[2]} 0"
dmsetup create b --table "0 8192 linear ${parts[3]} 0"
one='SSDs are all on one drive.*LOST: it has one copy'

plans 1 "$one" "${parts[@]:0:2}"
plans 1 "$one" /dev/mapper/{a,b}
plans 1 "$one" /dev/mapper/a "${parts[0]}"
plans 2 'no data is lost' "${parts[@]:0:2}" /dev/td-ssd2
tool_refuses 'two drives' "${create[@]}" --dirty-copies 2 /dev/mapper/{a,b}

mkfs.ext4 -q /dev/td-ssd1
mkdir mnt
mount /dev/td-ssd1 mnt
truncate -s 4M mnt/{0,1}
loops=("$(losetup --show -f mnt/0)" "$(losetup --show -f mnt/1)")
defer losetup -d "${loops[@]}"
defer dmsetup remove_all
rm mnt/1
plans 1 "$one" "${loops[@]}"
plans 2 'no data is lost' "${loops[0]}" /dev/td-ssd2
plans 2 'SSDs 0, 1 share a drive.*one copy' --dirty-copies 2 "${loops[@]}"
plans 2 'SSDs 1, 2 share a drive.*one copy' /dev/td-ssd2 "${loops[@]}"

# Two paths to one drive are disks of their own, with the same name.
sharing_tag "$disk" ACLB_SSD=twin
sharing_tag td-ssd2 ACLB_SSD=twin
plans 2 'SSDs 0, 1 share a drive' "${parts[0]}" /dev/td-ssd2

aclb create pool --dry-run --origin "${parts[@]:0:2}" 2>said
assert_match "$(<said)" 'SSD 0 is on the same drive as the origin'
assert_fails grep 'no data is lost' said

"${create[@]}" /dev/td-ssd2 "${loops[0]}"
assert_fails grep '!' <(aclb status)
assert_match "$(aclb add pool "${loops[1]}" 2>&1)" 'SSDs 1, 2 share a drive'
sectors_write /dev/mapper/pool 0 8 aa
aclb status >seen
views_shows seen '! SSDs 1, 2 share a drive' 'Dirty .*perhaps on one drive'

# The module does see partitions.
aclb detach pool
dmsetup remove pool
"${create[@]}" "${parts[@]:0:2}" "${loops[0]}"
aclb status >seen
views_shows seen '^pool: ok, writeback$' '3 active SSDs are on 2 independent drives'
assert_fails grep '!' seen
aclb remove pool 2
assert_fails aclb status >seen
views_shows seen '^pool: DEGRADED, writeback \(writing through\)$' 'needs a second drive'
aclb metrics >seen
views_shows seen '^aclb_pool_drives.* 1$' '^aclb_pool_write_back.* 0$' \
	'^aclb_member_drive.*member="1".* 0$'
