# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: 10,000 cuts over the kernels, amid dying, hanging and lying members, lose nothing
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 10800
# Slow: yes
#
# Each guest of "make test-full" takes its share, with seeds of its own. A cut takes the
# debug kernel ten times as long.

case ${ACLB_KERNEL:-newest} in
6.1) seed=1000 cuts=2500 ;;
6.12) seed=2000 cuts=2500 ;;
debug) seed=3000 cuts=100 ;;
*) seed=$(($(nproc) > 2 ? 4000 : 100)) cuts=2500 ;;
esac
powercut --seed "$seed" --cuts "$cuts"
powercut_met moved_blocks copied_blocks warm_sectors lies_caught pins
((cuts > 1000)) || exit 0

powercut_met rot_caught expelled rejoined starts_alone stale_survivors
summary=$(tail -n 2 "$TMPDIR/powercut.log")
assert_match "$summary" 'cuts_with_3_volumes=[0-9]{4}' "the summary"
assert_match "$summary" 'warm_cuts=[0-9]{3}' "the summary"
for scenario in kill stale lose sick outage pair hang lie rot; do
	assert_match "$summary" " $scenario=[0-9]{2}" "ten cuts or more in '$scenario'"
done
for step in attach detach add upgrade rot; do
	assert_match "$summary" " $step=[0-9]+\\([0-9]{2,}\\)" "ten cuts or more within '$step'"
done
