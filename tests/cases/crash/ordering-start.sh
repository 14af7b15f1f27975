# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: nothing is served until the claims that recovery dropped are durably gone
# Needs: module:aclb-testdisk module:dm-aclb

table="write@$RIG_TABLE_SECTOR+8"

# Only ssd0 gets the claim.
rig_new 01 dirty_copies 2
rig_read 0 128 >old
td_set ssd0 "hold_done=$table"
td_set ssd1 "hold=$table"
rig_put 0 128 conv=fsync &
td_wait_held ssd0
td_wait_held ssd1
td_set ssd0 hold_done=none
eventually 30 prints 0 td_count ssd0 in_flight
td_cut
assert_fails wait $!
rig_crash
td_release ssd1

td_set ssd0 "hold=$table"
rig_start 01 &
td_wait_held ssd0
sleep 1
assert_fails rig_ended $!
td_release ssd0
wait $!
rig_read 0 128 | cmp - old

# Without its mirror's member, the claim would be believed.
rig_crash
rig_start 0-
rig_read 0 128 | cmp - old
