# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the system sleeps and wakes amid I/O, cleaning and a drain, and will not hibernate
# Needs: path:/sys/power/pm_test program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

# The tasks and queues are frozen as for a real sleep, and thawed a second later.
echo freezer >/sys/power/pm_test
defer eval 'echo none >/sys/power/pm_test'
echo 1 >/sys/module/suspend/parameters/pm_test_delay

RIG_SSD_SIZE=8M rig_new 012 dirty_copies 2
rig_put 3 8000
rig_load_start
td_set origin latency_us=5000
for order in clean 'member 1 drain'; do
	rig_load_busy
	# shellcheck disable=SC2086  # It is several words.
	pool_message pool $order
	echo freeze >/sys/power/state
done
rig_awaits members=AEA cleaning=0
td_set origin latency_us=0
rig_load_stop
rig_check
rig_load_check

if grep -qw disk /sys/power/state; then
	assert_fails eval 'echo disk >/sys/power/state'
	assert_logged 'aclb.*hibernat'
fi
