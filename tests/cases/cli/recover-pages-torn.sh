# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb recover does not believe a page whose record reached the SSD without its data
# Needs: module:aclb-testdisk module:dm-aclb program:aclb
# Slow: yes

note "The older page prevails."
pages_new 0
rig_put 0 8 oflag=dsync
pages_tear ssd0
offline_check 0 'dirty +4\.0 KiB.*pages +1 claimed' /dev/td-ssd0

note "Data that cannot be read may not be torn, so it is damage."
td_set ssd0 "fail=read@$PAGES_CELLS"
offline_check 3 'ledgers +[12] unreadable pages?, dirty data may be missing' /dev/td-ssd0
rig_mend ssd0
offline_recover 0
rig_check_origin 0 128

note "Half of a mirrored write does not take the place of what has two copies."
pages_new 01 dirty_copies 2
rig_put 0 8 oflag=dsync
pages_tear ssd1
offline_check 0 'dirty +4\.0 KiB, of which 0 B.*pages +2 claimed.*pages +1 claimed' \
	/dev/td-ssd{0,1}
offline_recover 01
rig_check_origin 0 128
