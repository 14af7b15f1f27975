# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: 600 cuts over all scenarios, modes and copy counts lose nothing
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 2400
# Slow: yes

# A cut takes the debug kernel ten times as long.
[[ ${ACLB_KERNEL:-} == debug ]] && cuts=60 || cuts=600
powercut --seed 100 --cuts "$cuts"
assert_match "$(tail -n 1 "$TMPDIR/powercut.log")" 'moved_blocks=[1-9].* copied_blocks=[1-9]' \
	"the summary"
