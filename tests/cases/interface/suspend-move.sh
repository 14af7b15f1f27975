# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a suspend waits for a move that is under way, stops the rest, and a resume finishes them
# Needs: module:aclb-testdisk module:dm-aclb

RIG_SSD_SIZE=8M rig_new 01
rig_put 0 12000
td_set ssd1 "hold=write@$RIG_DATA_SECTOR+16384"
pool_message pool member 0 drain
td_wait_held ssd1

dmsetup suspend pool &
sleep 1
assert_fails rig_ended $!
td_release ssd1
wait $!
rig_is members=DA
before=$(td_changes origin ssd0 ssd1)
sleep 1
assert_eq "$(td_changes origin ssd0 ssd1)" "$before" "writes while suspended"

dmsetup resume pool
rig_awaits members=EA
rig_check
