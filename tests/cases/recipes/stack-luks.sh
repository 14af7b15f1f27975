# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the recipes for LUKS above and below keep plaintext off the SSDs, and survive a cut
# Needs: module:aclb-testdisk module:dm-aclb module:dm-crypt module:ext4
# Needs: program:aclb program:cryptsetup program:mkfs.ext4
# Timeout: 400
# Slow: yes

# has_no_plaintext DEVICE...
has_no_plaintext() {
	local device

	for device; do
		assert_fails recipe_holds "$device"
	done
}

recipe_disks sda=32M nvme0n1=24M nvme1n1=24M
cryptsetup luksFormat --pbkdf pbkdf2 --pbkdf-force-iterations 1000 /dev/sda <<<passphrase
cryptsetup open /dev/sda secret <<<passphrase
recipe_mkfs /dev/mapper/secret
recipe_write

manual_try stacking 'aclb create fast --mode'
manual_try stacking 'cryptsetup close' <<<passphrase
recipe_write
assert_ge "$(pool_status data dirty_bytes)" $((512 << 10)) "dirty bytes"
has_no_plaintext /dev/nvme{0,1}n1
recipe_cut secret data
aclb assemble
cryptsetup open /dev/mapper/data secret <<<passphrase
mount /dev/mapper/secret /srv
recipe_check
umount /srv
cryptsetup close secret
aclb destroy fast

cryptsetup open /dev/sda secret <<<passphrase
mount /dev/mapper/secret /srv
defer rm -f /etc/ssd.key
manual_try stacking 'luksFormat' &>said || fail "$(<said)"
assert_fails grep plaintext said
recipe_dirty data /dev/mapper/secret
recipe_holds /dev/mapper/nvme0n1-open
has_no_plaintext /dev/nvme{0,1}n1
recipe_cut data
dmsetup remove secret nvme{0,1}n1-open
cryptsetup open /dev/sda secret <<<passphrase
for ssd in nvme{0,1}n1; do
	cryptsetup open --key-file /etc/ssd.key "/dev/$ssd" "$ssd-open"
done
aclb assemble
mount /dev/mapper/data /srv
recipe_check
