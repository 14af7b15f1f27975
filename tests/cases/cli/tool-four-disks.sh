# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: four disks on two SSDs come back after a power cut, renamed and with one absent
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

# unplug DISK, and then: plug DISK NEW_NAME SIZE
unplug() {
	dd if="/dev/td-$1" of="$1.img" bs=1M count=4 iflag=direct status=none
	td_destroy "$1"
}

plug() {
	td_create "$2" "$3" keep=0
	dd if="$1.img" of="/dev/td-$2" bs=1M oflag=direct conv=fsync status=none
}

fleet_pool a b c d
fleet_dirty a b c d
fleet_crash
fleet_reboot
for disk in a b c d ssd0 ssd1; do
	unplug $disk
done
plug d a 8M
plug ssd1 ssd0 4M
plug a b 8M
plug ssd0 ssd1 4M
plug b c 8M
assert_eq "$(fleet_show '[.state, .volumes[].dirty_bytes]')" '["stopped",65536,65536,65536,65536]'

aclb assemble --unattended 2>said
assert_match "$(<said)" '^aclb: c stays absent, and its dirty data waits: its origin.*not found'
fleet_check a b d
assert_eq "$(fleet_show '[.volumes[] | .origin]')" '["/dev/td-b","/dev/td-c",null,"/dev/td-a"]'
fleet_dirty a b d

plug c late 8M
assert_match "$(aclb udev /dev/td-late)" 'ACLB_ROLE=suspect.ACLB_POOL=[-0-9a-f]{36}.ACLB_START=1'
assert_match "$(aclb assemble --unattended)" '^Started /dev/mapper/c: ok, writeback, with 64.0 KiB'
fleet_check a b c d
