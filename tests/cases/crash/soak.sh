# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: ten minutes of checked I/O amid reloads, suspends, settings, drains, adds and failures
# Needs: program:aclb-powercut module:aclb-testdisk module:dm-aclb
# Timeout: 900
# Slow: yes

powercut --soak 600
powercut_met moved_blocks
