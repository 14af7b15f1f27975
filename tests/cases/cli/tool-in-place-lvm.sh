# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: LVM's commands, a stop and a power cut never change a file on an LV that is cached in place
# Needs: module:aclb-testdisk module:dm-aclb module:dm-snapshot module:dm-mirror
# Needs: program:aclb program:lvm program:fsadm program:mkfs.ext4 program:debugfs
# Timeout: 400
# Slow: yes

# The cached copy of the file is outdated while the cache is bypassed.
comes_back() {
	in_place_check
	in_place_put
	aclb assemble
	in_place_is vg-data
	in_place_check
	in_place_put
}

tool_disks 16M 8M 8M
aclb create pool --mode writeback /dev/td-ssd{0,1}
lvm_mounted_volume
in_place_put
echo "global { locking_dir = \"$PWD/locks\" fsadm_executable = \"$(command -v fsadm)\" }" \
	>>lvm/lvm.conf

note "It waits for LVM's lock."
mkdir locks
exec {lock}>locks/V_vg
flock "$lock"
manual_example in-place 'aclb attach' | sed s/fast/pool/ >attach.sh
bash attach.sh 2>said {lock}>&- &
eventually 30 grep 'waiting for LVM' said
in_place_is_not vg-data
exec {lock}>&-
wait $!
in_place_is vg-data
in_place_put

note "lvextend -r"
blocks=$(stat -f -c %b mnt)
lvm lvextend -r -L +8m vg/data
assert_gt "$(stat -f -c %b mnt)" "$blocks" "the filesystem's blocks"
comes_back
assert_eq "$(blockdev --getsize64 /dev/vg/data)" $((24 << 20)) "the size"

note "A snapshot"
lvm lvcreate -s -L 4m -n backup vg/data /dev/td-pv
cp expected earlier
in_place_put
assert_match "$(aclb assemble)" 'vg-data stays uncached for now: it has a snapshot'
in_place_is_not vg-data
debugfs -R 'cat file' /dev/vg/backup | cmp - earlier
lvm lvremove -y vg/backup
comes_back

note "lvchange --refresh"
lvm lvchange --refresh vg/data
comes_back

note "pvmove"
lvm pvmove -i 1 /dev/td-pv2
comes_back

note "aclb stop"
assert_match "$(aclb stop pool)" 'vg-data goes on without the cache'
in_place_is_not vg-data
comes_back

note "lvchange -an"
umount mnt
lvm lvchange -an vg/data
assert_eq "$(dmsetup ls | cut -f1)" pool "the devices that are left"
lvm lvchange -ay vg/data
mount /dev/vg/data mnt
comes_back

note "A shutdown, with the volume still mounted"
aclb stop --all --holders
assert_eq "$(dmsetup ls | cut -f1)" vg-data "the devices that are left"
comes_back

note "A power cut"
td_cut
umount mnt
dmsetup remove vg-data /dev/mapper/aclb-origin-* pool
td_restore
lvm lvchange -ay vg/data
mount /dev/vg/data mnt
comes_back

note "lvrename, and detaching while bypassed"
lvm lvrename vg/data vg/new
aclb resize /dev/vg/new
in_place_is vg-new
lvm lvchange --refresh vg/new
aclb detach /dev/vg/new
aclb assemble
in_place_is_not vg-new
in_place_check
