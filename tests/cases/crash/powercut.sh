# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: what was acknowledged survives a cut, in each scenario
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 300

# These six reach every mode and every scenario, in some 35 cuts.
powercut --seed 0 --seeds 6
