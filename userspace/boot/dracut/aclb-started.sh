#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only

# shellcheck source=userspace/boot/initramfs/start.sh
. /usr/lib/aclb/start.sh

[ -e $ACLB_DONE ]
