#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with sleep_minutes, half an hour of cached reads and light writes spares the origin
# Slow: yes
#
# The guest's clock skips idle time.

set -euo pipefail
cd "$(dirname "$0")/../.."
ACLB_SLEEP_SECONDS=1800 tools/vm/run --icount --timeout 3000 -- tests/selftest sleep-filesystem
