# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   scsi_create [PARAMETER...]   loads scsi_debug, and sets $disk to its disk's name

scsi_create() {
	local pattern='/sys/bus/pseudo/drivers/scsi_debug/*/host*/target*/*/block/*'

	modprobe -a sd_mod
	modprobe scsi_debug dev_size_mb=16 "$@"
	defer modprobe -r scsi_debug
	eventually 30 compgen -G "$pattern"
	disk=$(basename "$(compgen -G "$pattern")")
	eventually 30 test -b "/dev/$disk"
}
