# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb check names dirty sectors that are damaged, and recover never copies them
# Needs: module:aclb-testdisk module:dm-aclb module:loop program:aclb program:python3

SHEET=$((RIG_TABLE_SECTOR + 16))

# rot DISK FIRST COUNT, within the one dirty block
rot() {
	rig_scribble "$1" $((RIG_DATA_SECTOR + $2)) "$3"
}

save() {
	rig_read 0 4096 /dev/td-ssd0 >ssd0.img
	rig_read 0 4096 /dev/td-ssd1 >ssd1.img
}

restore() {
	dd if=first-contents of=/dev/td-origin bs=1M count=1 oflag=direct conv=fsync status=none
	dd if=ssd0.img of=/dev/td-ssd0 bs=2M oflag=direct conv=fsync status=none
	dd if=ssd1.img of=/dev/td-ssd1 bs=2M oflag=direct conv=fsync status=none
}

witnessed() {
	rig_read 1 1 "/dev/td-$1" | od -An -j248 -N8 -tu8 | tr -d ' '
}

rig_new 01 dirty_copies 2
rig_put 1024 128 conv=fsync
rig_awaits unsettled_bytes=0
rig_stop
save

note "Each mirror has what the other lacks."
rot ssd0 3 2
rot ssd1 5 1
offline_check 3 'ssd0.*damaged +1\.0 KiB.*1027-1028 of pool.*ssd1.*1029-1029 of.*lose nothing' \
	/dev/td-ssd{0,1}
offline_check 0 'lose nothing' --no-data /dev/td-ssd{0,1}
offline_recover 01
rig_check_origin 0 2048

note "Neither has them."
restore
rot ssd0 8 8
rot ssd1 12 8
offline_check 3 'lost +2\.0 KiB[^/]*sectors 1036-1039 of pool.*2\.0 KiB of dirty data is damaged' \
	/dev/td-ssd{0,1}
tool_refuses 'from sector 1036 .*2\.0 KiB of dirty data cannot be read' offline_recover 01
offline_recover 01 --accept-loss
rig_check_origin 0 1036
rig_check_origin 1040 1008
cmp <(rig_read 1036 4 /dev/td-origin) <(tail -c +$((1036 * 512 + 1)) first-contents | head -c 2048)

note "Checksums that cannot be read cost no data."
restore
td_set ssd0 fail=read@$SHEET+8
td_set ssd1 fail=read@$SHEET+8
offline_check 0 'lose nothing' /dev/td-ssd{0,1}
offline_recover 01
rig_check_origin 0 2048
rig_mend ssd0 ssd1

note "Records that are not settled: the mirror that matches prevails."
for disk in ssd0 ssd1; do
	restore
	offline_forge ssd0 settled 0
	offline_forge ssd1 settled 0
	rot $disk 0 8
	offline_check 3 'in doubt +4\.0 KiB[^/]*sectors 1024-1031 of pool' /dev/td-ssd{0,1}
	offline_forge ssd0 flags 1
	offline_forge ssd1 flags 1
	offline_check 0 'crashed.*lose nothing' /dev/td-ssd{0,1}
	offline_recover 01
	rig_check_origin 0 2048
done

note "If none matches, the one that is not settled does."
restore
offline_forge ssd1 settled 0
offline_forge ssd0 generation 1000000
rig_scribble ssd1 $SHEET 1
rot ssd0 0 8
offline_recover 01
rig_check_origin 0 2048

note "A recovery that fails has disowned the witness."
restore
aclb assemble --pool pool --origin /dev/td-origin
rig_crash
assert_ne "$(witnessed ssd0)" 0
td_set origin fail=write
tool_refuses 'not finished' offline_recover 01
assert_eq "$(witnessed ssd0) $(witnessed ssd1)" '0 0' "what the superblocks expect of a witness"
assert_fails compgen -G '/etc/aclb/pools/*.witness'
