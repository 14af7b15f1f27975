# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a slot past the first million of its member is found, while other members come and go
# Needs: program:python3 module:aclb-testdisk module:dm-aclb
# Slow: yes
# Timeout: 300

SLOT=$(((1 << 20) + 5))

RIG_SSD_SIZE=65G rig_new 1
rig_put 256 128
slots=$(($(pool_get pool members/0/size_bytes) >> 16))
rig_stop

# The slots lie at the end of a member, and the first block went to the first of them.
first=$(((65 << 14) - slots))
dd if=/dev/td-ssd1 of=/dev/td-ssd1 bs=64k count=1 skip=$first seek=$((first + SLOT)) \
	{i,o}flag=direct status=none
rig_scribble ssd1 $((first * 128)) 128
offline_forge ssd1 slot $SLOT

td_create ssd0 4M
rig_start 01
rig_check 0 1024
pool_message pool member 0 drain
rig_awaits members=EA
rig_reload 1
rig_check 0 1024

td_create ssd2 65G
rig_reload 21
rig_is dirty_bytes=65536
rig_put 300 1000
rig_check 0 2048
rig_clean
rig_check_origin 0 2048
