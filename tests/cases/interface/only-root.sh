# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: only root can change a setting
# Needs: program:setpriv program:aclb module:aclb-testdisk module:dm-aclb

as_nobody() {
	setpriv --reuid=65534 --regid=65534 --clear-groups "$@"
}

rig_new 01 stream.db.range 0-7
cp "$(command -v aclb)" .
chmod 755 .
sysfs=$(pool_sysfs pool)
table=$(dmsetup table pool)

assert_ge "$(find "$sysfs" -type f -perm -u+w | wc -l)" 40 "files that root can write"
assert_eq "$(as_nobody find "$sysfs" -type f -writable)" "" "files that others can write"
assert_eq "$(as_nobody cat "$sysfs/mode")" writeback "what others can read"
assert_fails as_nobody tee "$sysfs/mode" <<<passthrough
assert_fails as_nobody dmsetup message pool 0 set mode passthrough
tool_refuses root as_nobody ./aclb set pool mode passthrough
assert_eq "$(dmsetup table pool)" "$table"
