# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   scsi_create [PARAMETER...]   loads scsi_debug, and prints its disk's name

scsi_create() {
	local pattern='/sys/bus/pseudo/drivers/scsi_debug/*/host*/target*/*/block/*' disk

	modprobe -a sd_mod
	modprobe scsi_debug dev_size_mb=16 "$@"
	eventually 30 compgen -G "$pattern" >/dev/null
	disk=$(basename "$(compgen -G "$pattern")")
	eventually 30 test -b "/dev/$disk"
	echo "$disk"
}
