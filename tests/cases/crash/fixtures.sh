# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the pools that releases have written open whole, from either mirror, and with no module
# Needs: program:aclb program:xfs_io program:xz module:aclb-testdisk module:dm-aclb

check() {
	assert_sectors "$1" 0 "$FIXTURE_HEAD"
	assert_sectors "$1" 8176 "8x00 8xcc"
}

for fixture in "$TESTS"/fixtures/*.tar.xz; do
	tar -xf "$fixture"
	for ending in stopped cut; do
		fixture_restore $ending
		pool_create pool /dev/td-{origin,ssd0,ssd1}
		rig_is state=ok mode=writeback dirty_bytes=$((139 * 512)) lone_bytes=0
		assert_eq "$(pool_get pool members/1/endurance_gb) $(pool_get pool streams/db/range)" \
			"7 0-511" "the settings"
		assert_eq "$(pool_get pool streams/web/cgroup)" /web
		[[ $ending == cut ]] || assert_cached /dev/mapper/pool 384 128x11
		check /dev/mapper/pool
		pool_remove pool

		fixture_restore $ending
		aclb recover --origin /dev/td-origin /dev/td-ssd{0,1}
		check /dev/td-origin
	done
	for members in "/dev/td-ssd0 -" "- /dev/td-ssd1"; do
		fixture_restore stopped
		# shellcheck disable=SC2086  # It is two words.
		pool_create pool /dev/td-origin $members
		check /dev/mapper/pool
		pool_remove pool
	done
done
