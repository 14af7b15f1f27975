# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: of overlapping, torn and unmirrored pages, aclb recover takes what the target serves
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:python3
# Slow: yes

seed=0
for setup in '2 012' '1 012' '2 0-2'; do
	read -r copies seats <<<"$setup"
	offline_tangle $((++seed)) dirty_copies "$copies"
	offline_recover_images "$seats"
	rig_start "$seats"
	rig_read 0 1024 | cmp -n 512K - origin.img
	assert_fails cmp -s -n 512K model origin.img
done
