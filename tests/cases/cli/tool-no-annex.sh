# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an SSD with dirty data in its annex's place is named, and the advice gives it checksums
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:python3
# Slow: yes

RIG_SSD_SIZE=16M rig_new 0
last=$(($(pool_get pool members/0/size_bytes) / 65536 - 1))
rig_put 0 128 conv=fsync
rig_stop

# As an upgrade may find it.
rig_read "$RIG_DATA_SECTOR" 128 /dev/td-ssd0 |
	dd of=/dev/td-ssd0 bs=64k seek=$((RIG_DATA_SECTOR / 128 + last)) iflag=fullblock \
		conv=fsync status=none
offline_forge ssd0 slot $last
offline_check 0 'checksums +none for whole blocks.*lose nothing' /dev/td-ssd0

aclb assemble
aclb status >shown
views_is_plain shown
views_shows shown 'SSD 0 has no checksums' 'aclb clean pool'
assert_match "$(aclb scrub pool)" 'SSD 0, /dev/td-ssd0, has no checksums yet'
aclb clean pool
aclb stop pool
aclb assemble
assert_eq "$(pool_get pool members/0/checksums)" 1
assert_fails grep checksums <(aclb status)
rig_check 0 128
