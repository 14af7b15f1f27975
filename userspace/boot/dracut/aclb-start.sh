#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# This must not wait by itself: the origin may be a logical volume that another job activates.

# shellcheck source=userspace/boot/dracut/aclb-shell.sh
. /usr/lib/aclb/shell.sh

aclb_try && aclb_check_root
