# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the offline commands count the dirty data that is in pages, and recover it
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

note "A clean stop, with pages that are clean, overwritten and partly overwritten."
pages_new 01 dirty_copies 2
assert_eq "$(aclb get pool page_ram_mib)" auto "the setting"
assert_match "$(aclb status --json pool)" '"page_ram_mib": *"auto"'
pages_scatter 3 64
rig_clean
pages_scatter 4 5
pages_scatter 2 9
rig_put 66 1
rig_put 1024 128
rig_is dirty_bytes=$(((32 + 8 + 1 + 128) * 512))
rig_stop
offline_check 0 'dirty +84\.5 KiB, of which 0 B.*ledgers +sound.*; 1 of 47 slots' \
	--pages /dev/td-ssd{0,1}
assert_match "$(<report)" 'page_ram_mib = auto'
assert_match "$(aclb list)" '84\.5 KiB'
offline_recover 01
rig_check_origin 0 2048
offline_check 0 'dirty +0 B.*pages +0 claimed.*cached +0 B.*cached +0 B' /dev/td-ssd{0,1}

note "No page outlasts that, and the ledgers can be used again."
rig_model /dev/zero 0 1024
dd if=model of=/dev/td-origin bs=512K count=1 oflag=direct conv=fsync status=none
rig_start 01
rig_check 0 2048

note "A crash, and then a member is missing."
pages_scatter 3 3
rig_put 6 8 conv=fsync
rig_crash
offline_check 0 'dirty +13\.5 KiB, of which 13\.5 KiB.*start degraded' /dev/td-ssd1
offline_recover -1
rig_check_origin 0 2048

note "When that member turns up, it loses its pages too."
offline_check 0 'pages +[1-9]' /dev/td-ssd0
offline_recover 01
offline_check 0 'pages +0 claimed' /dev/td-ssd0
