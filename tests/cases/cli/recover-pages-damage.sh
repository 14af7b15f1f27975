# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: damage to a ledger or a page's data is reported, and never reaches the origin
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:xfs_io

LEDGER=${PAGES_LEDGER%+*}

# rot DISK LETTER SECTOR: damages that sector of the page that is full of that letter.
rot() {
	local found

	found=$(rig_read 0 8192 "/dev/td-$1" | LC_ALL=C grep -abo "$2$2$2$2$2$2$2$2*" | cut -d: -f1)
	rig_scribble "$1" $((found / 512 + $3)) 1
}

note "A sector of a ledger that had no claim, and then one that had."
pages_new 01 dirty_copies 2
pages_scatter 3
rig_stop
rig_scribble ssd0 $((LEDGER + 100)) 1
offline_check 3 'table +sound.*ledgers +1 damaged sector, no dirty data is missing' \
	/dev/td-ssd{0,1}
rig_scribble ssd0 "$LEDGER" 1
offline_check 3 'ledgers +2 damaged sectors, dirty data may be missing.*lose nothing' \
	/dev/td-ssd{0,1}
offline_refuses 'accept-loss' 0-
rig_stays_down 'accept_loss' 0-
offline_recover 01
rig_check_origin 0 512
offline_check 0 'ledgers +sound.*ledgers +sound' /dev/td-ssd{0,1}

note "One copy of a page has rotted, and both of another."
pages_new 01 dirty_copies 2
sectors_write "$RIG_POOL" 0 8 41
sectors_write "$RIG_POOL" 128 8 42
rig_put 256 8
rig_stop
rot ssd0 A 2
offline_check 0 'lose nothing' --no-data /dev/td-ssd{0,1}
offline_check 3 '3 claimed, 1 with damaged data.*lose nothing' --pages /dev/td-ssd{0,1}
rot ssd0 B 0
rot ssd1 B 7
offline_check 3 'lost +4\.0 KiB.*but 4\.0 KiB of dirty data is damaged' /dev/td-ssd{0,1}
tool_refuses 'from sector 128 .*4\.0 KiB of dirty data cannot be read' offline_recover 01
assert_match "$(offline_recover 01 --accept-loss)" 'Gave up 4\.0 KiB'
assert_sectors /dev/td-origin 0 8x41
rig_check_origin 8 504
