# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb gives the kernel's cause for its own device, and never another device's
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

# The module logs the first refusal, and dm core the second.
make_noise() {
	until [[ -e quiet ]]; do
		dmsetup message other 0 set mode noise || true
		dmsetup reload other --table '0 8 no-such-target' || true
		echo >>rounds
		sleep 0.1
	done 2>/dev/null
}

tool_pool 0
td_create disk 16M keep=0
td_create flash 4M keep=0
aclb create other --origin /dev/td-{disk,flash}
make_noise &
eventually 30 test -s rounds

# An open device is tried for some seconds, and its refusal is not logged.
before=$(wc -l <rounds)
tool_refuses 'cannot stop pool: Device or resource busy' aclb stop pool 3</dev/mapper/pool
assert_gt "$(wc -l <rounds)" $((before + 1)) "the other device's refusals meanwhile"
tool_refuses 'cannot change pool: .*bogus' aclb set pool bogus 1
touch quiet
wait $!

# A device that never came to be had a number too, and is not left behind.
rig_put 0 8 conv=fsync
aclb stop pool
td_create stranger 8M keep=0
tool_refuses 'cannot start pool: .*(origin|too small)' \
	aclb assemble --pool pool --origin /dev/td-stranger
assert_fails dmsetup info pool
