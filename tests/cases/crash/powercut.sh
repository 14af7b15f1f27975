# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: what was acknowledged survives a cut, in each scenario
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 400

# These five reach every mode and every scenario, in some 60 cuts.
powercut --seed 0 --seeds 5
powercut_met warm_sectors lies_caught
for scenario in warm outage pair hang lie rot; do
	assert_match "$(<"$TMPDIR/powercut.log")" " $scenario=[1-9]" "the cuts of '$scenario'"
done
