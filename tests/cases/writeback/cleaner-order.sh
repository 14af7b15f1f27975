# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the cleaner writes in the origin's order, and neighbours merge
# Needs: program:fio module:null_blk path:/sys/kernel/tracing/events/block module:aclb-testdisk module:dm-aclb

TRACING=/sys/kernel/tracing
EVENT=$TRACING/events/block/block_bio_queue
SCATTERED=(--size=4M --bsrange=64k-64k)

nullb_create origin 16 max_sectors=2048
td_create ssd0 4M
td_create ssd1 4M
pool_create pool /dev/origin /dev/td-ssd{0,1} -- mode writeback dirty_low 100 dirty_high 100
fio_write /dev/mapper/pool "${SCATTERED[@]}"
rig_is dirty_bytes=$((4 << 20))

IFS=: read -r major minor </sys/block/origin/dev
echo "dev == $((major << 20 | minor)) && rwbs ~ \"W*\" && nr_sector > 0" >$EVENT/filter
defer eval "echo 0 >$EVENT/filter"
echo 1 >$EVENT/enable
rig_clean
echo 0 >$EVENT/enable

sed -nE 's/.*block_bio_queue: .* ([0-9]+) \+ [0-9]+ .*/\1/p' $TRACING/trace >sectors
assert_eq "$(paste -s sectors)" "$(seq 0 128 8191 | paste -s)" "where the cleaner wrote"
read -r _ _ _ _ _ merges _ </sys/block/origin/stat
assert_ge "$merges" 32 "merges, of 64 writes"
fio_check /dev/origin "${SCATTERED[@]}"
