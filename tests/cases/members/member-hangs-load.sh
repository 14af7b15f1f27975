# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: verified I/O outlasts members that hang in turn, at the default timeout
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Slow: yes
# Timeout: 300

pages_new 012 dirty_copies 2 dirty_low 20 dirty_high 40
rig_load_start
for state in FAA AFA AAF; do
	before=${state%%F*}
	td_set "ssd${#before}" hold=all
	start=${EPOCHREALTIME/./}
	rig_promptly rig_put 0 4096 conv=fsync
	rig_promptly rig_check
	note "New I/O had flowed after $(((${EPOCHREALTIME/./} - start) / 1000)) ms."
	rig_awaits "members=$state" lone_bytes=0
	td_release "ssd${#before}"
	rig_awaits state=ok members=AAA
	rig_load_busy
done
rig_load_stop
rig_flush
rig_crash
rig_start 012
rig_load_check
rig_check
