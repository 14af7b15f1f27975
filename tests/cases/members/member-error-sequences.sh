# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after any seeded sequence of errors, all flushed data is there once the SSDs answer
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

DATA=$RIG_DATA_SECTOR+8192 TABLE=$RIG_TABLE_SECTOR+128
MATCHES=(all all read write flush "write,flush" "write@$DATA" "read@$DATA" "write@$TABLE"
	"read,write@0+2048" none)
# A path error that lasts only makes the pool wait, and then counts as the others do.
STATUSES=(status={medium,target,nospc}" fail_count=0" status={medium,protection,path}" fail_count=3")

step() {
	local first=$((RANDOM % 1536)) count=$((RANDOM % 256 + 1)) flag=conv=fsync

	# shellcheck disable=SC2086
	td_set ssd$((RANDOM % members)) "fail=${MATCHES[RANDOM % ${#MATCHES[@]}]}" \
		${STATUSES[RANDOM % ${#STATUSES[@]}]}
	((RANDOM % 3)) || flag=oflag=dsync
	rig_put $first $count $flag 2>/dev/null || unsure+=("$first $count")
	first=$((RANDOM % 1536))
	rig_read $first 256 >/dev/null 2>&1 || true
}

for ((seed = ${FIRST_SEED:-1}; seed <= ${LAST_SEED:-12}; seed++)); do
	echo "seed $seed"
	RANDOM=$seed
	members=$((2 + seed % 2)) seats=012 unsure=()
	seats=${seats:0:members}
	rig_new "$seats" dirty_copies $((1 + seed / 2 % 2))
	rig_put 0 1792 conv=fsync
	for ((i = 0; i < 5; i++)); do
		step
	done

	if ((seed / 4 % 2)); then
		rig_crash
		rig_mend /dev/td-ssd*
		rig_start "$seats"
	else
		rig_mend /dev/td-ssd*
		rig_awaits lost_bytes=0 rescue_bytes=0
		# Nothing may be left that only a failed member has.
		status=$(pool_status pool members)
		for ((i = 0; i < members; i++)); do
			[[ ${status:i:1} != F ]] || rig_kill ssd$i
		done
	fi
	for range in "${unsure[@]}"; do
		read -r first count <<<"$range"
		rig_read "$first" "$count" >adopted
		rig_model adopted "$first" "$count"
	done
	rig_check 0 1792
done
