# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool takes 1,024 volumes and no more, and has each one's dirty data after a crash
# Needs: module:aclb-testdisk module:dm-aclb
# Slow: yes
# Timeout: 1800

MOST=1024
SECTORS=256

attach() {
	dmsetup create "v$1" --table "0 $SECTORS aclb-volume $RIG_POOL /dev/mapper/o$1 v$1"
}

RIG_SSD_SIZE=128M guests_new 0
td_create origin 256M
for ((i = 0; i <= MOST; i++)); do
	printf 'o%d,,,,0 %d linear /dev/td-origin %d;' $i $SECTORS $((i * SECTORS))
done | sed 's/;$//' | dmsetup create --concise
for ((i = 0; i < MOST; i++)); do
	attach $i
	printf '%511d\n' $i | dd of=/dev/mapper/v$i bs=512 iflag=fullblock oflag=direct status=none
done
rig_refuses "at most $MOST volumes" attach $MOST
sync /dev/mapper/v0
rig_is volumes=$MOST dirty_bytes=$((MOST * 512))

guests_crash
guests_start 0
assert_eq "$(pool_message pool volumes | grep -c 'state=absent .* dirty_bytes=512 ')" $MOST
for i in 0 1 511 $((MOST - 1)); do
	attach $i
	assert_eq "$(rig_read 0 1 /dev/mapper/v$i | xargs)" $i "the data of v$i"
done
