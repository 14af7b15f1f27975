# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: writes are mirrored before the superblocks say that all dirty data is
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01
td_set ssd0 hold_done=fua
pool_message pool set dirty_copies 2 &
td_wait_held ssd0

before=("$(td_count ssd0 sectors_written)" "$(td_count ssd1 sectors_written)")
rig_promptly rig_put 0 128
rig_wrote ssd0 $((before[0] + 128)) || fail "ssd0 has no mirror"
rig_wrote ssd1 $((before[1] + 128)) || fail "ssd1 has no mirror"
td_release ssd0
wait
rig_is dirty_bytes=65536 lone_bytes=0
