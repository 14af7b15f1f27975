# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a released pool stays in format 1 as it is used, and keeps its data through the upgrade
# Needs: program:xfs_io program:xz module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool
LAYOUT=(/dev/td-{origin,ssd0,ssd1})

# The version of both superblocks, as an older release will find it
versions() {
	local copy

	for copy in 0 1024; do
		sectors_read /dev/td-ssd1 $copy 1 /dev/stdout | od -An -tu4 -j8 -N4
	done | xargs
}

tar -xf "$TESTS/fixtures/format-1.tar.xz"
for ending in stopped cut; do
	fixture_restore $ending
	pool_create pool "${LAYOUT[@]}"
	sectors_write $POOL 8176 8 dd
	pool_remove pool
	assert_eq "$(versions)" "1 1" "the format after use"

	pool_create pool "${LAYOUT[@]}"
	used=$(pool_status pool used_bytes)
	pool_message pool upgrade
	rig_is format=2 "used_bytes=$used"
	rig_crash
	assert_eq "$(versions)" "2 2" "the format after the upgrade and a cut"

	pool_create pool "${LAYOUT[@]}"
	rig_is format=2 dirty_bytes=$((147 * 512))
	assert_sectors $POOL 0 "$FIXTURE_HEAD"
	assert_sectors $POOL 8176 "8xdd 8xcc"
	pool_remove pool
done
