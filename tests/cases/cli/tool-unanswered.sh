# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb takes neither a failed ioctl nor an unreadable record for the answer "no"
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:python3

failing=$TESTS/lib/failing-ioctl.py

tool_disks 16M 4M 4M
aclb create pool --origin /dev/td-{origin,ssd0}
for command in status 'status pool' 'stop --all'; do
	# shellcheck disable=SC2086
	tool_refuses 'about pool: Cannot allocate memory' "$failing" DM_TABLE_STATUS aclb $command
done
for request in BLKROGET BLKGETZONESZ; do
	tool_refuses 'td-ssd1: Cannot allocate memory' "$failing" $request aclb add pool /dev/td-ssd1
done

aclb stop pool
record=$(echo /etc/aclb/pools/*.conf)
rm "$record"
ln -s "$record" "$record"
assert_match "$(aclb udev /dev/td-origin 2>&1)" "cannot read $record: Too many levels"
