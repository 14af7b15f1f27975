#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# systemd lets the mount wait for the initqueue only if there is a hook here.

# shellcheck source=userspace/boot/dracut/aclb-shell.sh
. /usr/lib/aclb/shell.sh

aclb_insist
aclb_check_root
