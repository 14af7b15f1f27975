# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb upgrade takes a running or a stopped pool to format 2, with its data
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq program:xfs_io program:xz
# Slow: yes

DIRTY=$((139 * 512))

tar -xf "$TESTS/fixtures/format-1.tar.xz"
cp stopped/ssd1 altered
dd if=/dev/zero of=altered bs=64k seek=17 count=8 conv=notrunc status=none
offline_check 0 'lose nothing' stopped/ssd{0,1}
offline_check 3 'in doubt .* whose mirrors differ' stopped/ssd0 altered

for state in running stopped; do
	rm -rf /etc/aclb/pools
	td_destroy_all
	td_create spare 8M
	for disk in origin ssd0 ssd1; do
		td_create $disk "$(stat -c %s stopped/$disk)"
		dd if=stopped/$disk of=/dev/td-$disk bs=64k oflag=direct conv=sparse,fsync status=none
	done
	aclb assemble --pool pool --origin /dev/td-origin
	tool_refuses "'aclb upgrade pool'" aclb attach pool /dev/td-spare
	tool_refuses 'format 1, and so no checksums' aclb scrub pool
	assert_match "$(aclb scrub --all)" 'format 1, and so no checksums'
	if [[ $state == stopped ]]; then
		aclb stop pool
		rig_kill ssd1
		tool_refuses '1 of its 2 members is missing' aclb upgrade pool
		rig_mend ssd1
	fi
	assert_eq "$(fleet_show '[.state, .format, .dirty_bytes]')" "[\"$state\",1,$DIRTY]"

	assert_match "$(aclb upgrade pool)" '^Upgraded pool to format 2'
	assert_eq "$(fleet_show '[.state, .format, .dirty_bytes]')" "[\"$state\",2,$DIRTY]"
	assert_match "$(aclb upgrade pool)" 'format 2 already'
	aclb assemble
	rig_is witness=1
	assert_cached /dev/mapper/pool 384 128x11
	assert_sectors /dev/mapper/pool 0 '3x11 130xaa 167x11 1xbb'
	aclb attach pool /dev/td-spare
	aclb stop pool
done
