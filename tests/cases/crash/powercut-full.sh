# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: 1,000 cuts of pools with three volumes, over all scenarios and modes, lose nothing
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 5400
# Slow: yes

# A cut takes the debug kernel ten times as long. Elsewhere, the cuts beyond the thousand
# make up for those of pools that have yet to be upgraded, or that a volume has just left.
[[ ${ACLB_KERNEL:-} == debug ]] && cuts=60 || cuts=1250
powercut --seed 100 --cuts "$cuts"
summary=$(tail -n 2 "$TMPDIR/powercut.log")
assert_match "$summary" 'moved_blocks=[1-9].* copied_blocks=[1-9]' "the summary"
((cuts > 1000)) || exit 0

assert_match "$summary" 'cuts_with_3_volumes=[0-9]{4}' "the summary"
for step in attach detach add upgrade; do
	assert_match "$summary" " $step=[0-9]+\\([0-9]{2,}\\)" "ten cuts or more within '$step'"
done
