# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with one copy, exactly the lost sectors give EIO, until they are rewritten
# Needs: module:aclb-testdisk module:dm-aclb

# It counts on whole blocks.
unset ACLB_PAGE_RAM

gives_eio() {
	assert_match "$(rig_read "$1" "$2" 2>&1 >/dev/null)" 'Input/output error' "reading $1+$2"
}

rig_new 01
# Four cached blocks, of which sectors 3 to 7 are dirty.
rig_check 0 512
lost=() kept=()
for start in 0 128 256 384; do
	held=$(pool_get pool members/0/held_bytes)
	rig_put $((start + 3)) 5 conv=fsync
	if (($(pool_get pool members/0/held_bytes) > held)); then
		lost+=("$start")
	else
		kept+=("$start")
	fi
done
assert_eq "${#lost[@]} ${#kept[@]}" "2 2" "blocks on each member"

rig_kill ssd0
gives_eio $((lost[0] + 3)) 5
rig_awaits state=failed members=FA lost_bytes=$((10 * 512))
for start in "${kept[@]}"; do
	rig_check "$start" 128
done
for start in "${lost[@]}"; do
	rig_check "$start" 3
	rig_check $((start + 8)) 120
	gives_eio $((start + 3)) 1
	gives_eio $((start + 7)) 1
	gives_eio "$start" 128
done

rig_put $((lost[0] + 3)) 4
rig_check "${lost[0]}" 7
gives_eio $((lost[0] + 7)) 1
rig_put $((lost[0] + 7)) 1
rig_zero $((lost[1] + 3)) 5
rig_awaits state=degraded lost_bytes=0
rig_stop
rig_start -1
rig_check
