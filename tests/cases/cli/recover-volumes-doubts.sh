# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb recover guesses no volume, hides no loss from the others, and keeps the directory
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io
# Slow: yes

# Two clones of one image.
trio_new 01
td_create origin-c 4M keep=0
sectors_write /dev/td-origin-c 0 8192 a0
trio_attach c
trio_dirty
sectors_write /dev/mapper/c 0 8 cc
dmsetup remove c
trio_stop
RIG_ORIGIN=/dev/td-origin-c offline_refuses 'could be the origin of a or of c; --volume' 01
RIG_ORIGIN=/dev/td-origin-c offline_recover 01 --volume c
assert_sectors /dev/td-origin-c 0 "8xcc 248xa0"

# The loss is accepted for one volume, and the others still ask.
RIG_ORIGIN=/dev/td-origin-a offline_refuses 'only copy of dirty data' 0- --volume a
assert_match "$(RIG_ORIGIN=/dev/td-origin-a offline_recover 0- --volume a --accept-loss)" \
	'need --accept-loss as well'
offline_refuses 'dirty data was lost' 0-
rig_stays_down 'dirty data was lost' 0-

# A cut has left one member with a shorter directory, and so with its settings elsewhere.
trio_new 01 dirty_copies 2 member.0.endurance_gb 7 member.1.endurance_gb 9
trio_dirty
dd if=/dev/td-ssd1 of=older bs=1M count=1 iflag=direct status=none
td_create origin-c 4M keep=0
trio_attach c
dmsetup remove c
trio_stop
dd if=older of=/dev/td-ssd1 bs=1M oflag=direct conv=fsync status=none
offline_check 0 'volumes +3' /dev/td-ssd1
RIG_ORIGIN=/dev/td-origin-b offline_recover 01
offline_check 0 'volumes +4.*Volume c.*endurance_gb = 9' /dev/td-ssd1
offline_check 0 'volumes +4.*Volume c.*endurance_gb = 7' /dev/td-ssd0
assert_sectors /dev/td-origin-b 0 "64xbb 192xb0"

# Damage to one mirror's slot table is mended, and the claims that it leaves alone stay.
trio_start 01
trio_crash
rig_scribble ssd0 "$RIG_TABLE_SECTOR" 4
RIG_ORIGIN=/dev/td-origin-a offline_recover 01
offline_check 0 'dirty +100 KiB, of which 100 KiB has one copy' /dev/td-ssd{0,1}
trio_start 01
trio_check
trio_stop

# The host's records tell blank disks apart, and overrule a wrong name.
td_destroy_all
tool_disks 4M 4M 4M
td_create origin-a 4M keep=0
td_create origin-b 4M keep=0
aclb create pool --mode writeback /dev/td-ssd{0,1}
aclb attach pool /dev/td-origin-a --name a
aclb attach pool /dev/td-origin-b --name b
sectors_write /dev/mapper/a 8 8 aa
sectors_write /dev/mapper/b 8 8 bb
aclb stop pool
RIG_ORIGIN=/dev/td-origin-b offline_refuses 'this host knows .* as that of b' 01 --volume a
RIG_ORIGIN=/dev/td-origin-b offline_recover 01
assert_sectors /dev/td-origin-b 0 "8x00 8xbb 8x00"

# A pool that is stacked on one volume waits for that one to be recovered, and for no other.
aclb assemble
td_create ssd2 4M keep=0
aclb create upper --origin /dev/mapper/a /dev/td-ssd2
sectors_write /dev/mapper/b 8 8 bb
aclb stop --all
RIG_ORIGIN=/dev/td-origin-a offline_refuses 'stacked on the pool pool' 2
RIG_ORIGIN=/dev/td-origin-a offline_recover 01
RIG_ORIGIN=/dev/td-origin-a offline_recover 2
