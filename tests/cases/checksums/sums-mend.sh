# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a scrub writes a damaged mirror again, and leaves checksums on all that had none
# Needs: module:aclb-testdisk module:dm-aclb

pages_new 01 dirty_copies 2
pages_scatter 2
rig_put 1024 256
rig_flush
sums_settle
sums_rot ssd1
sums_scrub
rig_is members=AA checksum_errors=$((16 + 256)) lone_bytes=0
sums_scrub
rig_is checksum_errors=$((16 + 256))
pool_message pool member 0 fail
rig_check

# The crash comes before the checksums are written, and damage after the start is still found.
rig_new 0
td_set ssd0 "hold=write@$((RIG_TABLE_SECTOR + 16))+8"
rig_put 0 128 conv=fsync
rig_crash
td_release ssd0
rig_start 0
rig_awaits scrub_bytes=0 unsettled_bytes=0 checksum_errors=0
rig_check 0 128
sums_rot ssd0 0
sums_scrub
rig_is corrupt_bytes=65536

# Checksums that cannot be read are made again.
rig_new 0
rig_put 0 256 conv=fsync
sums_settle
td_set ssd0 "fail=read@$((RIG_TABLE_SECTOR + 16))+8"
rig_put 8 8 conv=fsync
sums_settle
rig_mend ssd0
sums_scrub
rig_is members=A checksum_errors=0
rig_check 0 256
sums_rot ssd0 0 1
sums_scrub
rig_is corrupt_bytes=512

# An overwrite that fails everywhere leaves the old data, which its checksums no longer describe.
rig_new 0
rig_put 0 128 conv=fsync
td_set ssd0 "fail=write@$RIG_DATA_SECTOR+128"
td_set origin fail=write
assert_fails dd if=/dev/urandom of=/dev/mapper/pool bs=4k count=1 oflag=direct
rig_mend ssd0 origin
sums_scrub
rig_is checksum_errors=0 corrupt_bytes=0
rig_check 0 128

# A mirror that cannot be read is written again.
rig_new 01 dirty_copies 2
rig_put 0 128 conv=fsync
sums_settle
sums_rot ssd1 0 128
td_set ssd1 "fail=read@$RIG_DATA_SECTOR+128"
sums_scrub
rig_mend ssd1
pool_message pool member 0 fail
rig_check 0 128

# A page that has no room to be written again is cleaned, and its damaged copy dropped.
for disk in ssd0 ssd1; do
	pages_new 01 dirty_copies 2
	rig_put 0 8
	rig_put 1024 $((45 * 128))
	for ((page = 1; page < 16; page++)); do
		rig_put $((page * 8)) 8
	done
	sums_settle
	sums_rot $disk 128 128
	sums_scrub
	errors=$(pool_status pool checksum_errors)
	sums_scrub
	rig_is checksum_errors="$errors"
	rig_check 0 128
done
