# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb works beside dm devices of any name, and the paths that it prints exist
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

raw() {
	dmsetup --manglename none "$@"
}

pool_number() {
	dmsetup info -c --noheadings -o major,minor 'my pool'
}

# The path that COMMAND... ends by announcing is the pool's.
names_the_pool() {
	local path

	path=$("$@" | sed -En 's/^(Created|Started|Detached the SSDs.) ([^ :]*).*/\2/p')
	assert_eq "$(stat -Lc %Hr:%Lr "${path%.}")" "$(pool_number)" "$path"
}

pools() {
	aclb status --json | jq -c '[.pools[].name]'
}

tool_disks 16M 4M 4M
td_create spare 16M
defer raw remove_all
raw create 'their disk' --table '0 8 error'
raw create plain --uuid 'their uuid' --table '0 8 error'
raw create 'half\x20and half' --table '0 8 error'
raw create 'a\x2fb' --table '0 8 error'
assert_eq "$(pools)" '[]'

tool_refuses 'their disk already' aclb create 'their disk' --origin /dev/td-{origin,ssd0}
tool_refuses 'cannot be the name' aclb create 'a\x20b c' --dry-run --origin /dev/td-{origin,ssd0}
names_the_pool aclb create 'my pool' --origin /dev/td-{origin,ssd0}
tool_refuses 'my\\x20pool already' aclb create 'my pool' --origin /dev/td-{spare,ssd1}
raw create 'raw pool' --uuid 'raw uuid' --table "$(pool_table /dev/td-{spare,ssd1})"
assert_eq "$(pools)" '["my pool","raw pool"]'
aclb set 'raw pool' mode writearound

# Two devices that differ only in their escapes are kept apart.
raw create 'my pool' --table '0 8 error'
assert_eq "$(pools)" '["my\\x20pool","raw pool"]'
raw remove 'my pool'

raw create 'on top' --table "0 8 linear $(pool_number) 0"
aclb stop --all --holders
assert_eq "$(pools)" '[]'
names_the_pool aclb assemble --pool 'my pool'
names_the_pool aclb detach 'my pool'
