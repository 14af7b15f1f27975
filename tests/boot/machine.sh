# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# For host tests: booting the system of system.sh on kernel 6.12. The disks are files in the
# current folder, and the consoles are kept in build/<test>/.
#
#   make_initramfs FILE        in the system, natively, with initramfs-tools
#   make_root_disk GUEST       root.img, which runs that script of tests/boot/ at each boot
#   fetch_records              copies /etc/aclb from root.img to the system
#   drive_of NAME              the -drive for NAME.img
#   run_machine STEP[.N] INITRD 'KERNEL_WORD...' QEMU_OPTION...
#
# The guest runs its function STEP, and prints "@passed" if that does. With "@reset" it has the
# power cut, and with "@plug DISK" it is given the test's "device_of DISK". The lines of the
# array TYPED are typed, one at each prompt of an initramfs or of emergency mode.

# shellcheck source=tests/boot/system.sh
. "$(dirname "${BASH_SOURCE[0]}")/system.sh"

LOGS=$BUILD/$(basename "$0" .sh)
BOOT_SECONDS=$((900 * ${ACLB_TIMEOUT_SCALE:-1}))
PROMPT='(\(initramfs\)|#) [^ ]*$'
TYPED=()

make_initramfs() {
	printf '%s\n' MODULES=list COMPRESS=zstd COMPRESSLEVEL=1 RESUME=none \
		>"$system/etc/initramfs-tools/conf.d/test"
	printf '%s\n' virtio_pci virtio_blk crc32c_generic ext4 >"$system/etc/initramfs-tools/modules"
	inside mkinitramfs -o "$1" "$release"
}

make_root_disk() {
	cp "$ROOT/tests/boot/$1" "$system/root/guest.sh"
	cp "$ROOT"/tests/{boot/steps.sh,lib/assert.sh} "$system/root"
	cp "$ROOT/tests/boot/scenario.service" "$system/etc/systemd/system"
	inside systemctl -q enable scenario.service
	# The last would make an initramfs at each shutdown, because dracut is installed.
	inside systemctl -q mask getty.target timers.target e2scrub_reap.service mdadm-shutdown.service
	echo 'LABEL=root / ext4 defaults 0 0' >"$system/etc/fstab"
	rm -f root.img
	mke2fs -q -t ext4 -L root -d "$system" root.img 2G
}

fetch_records() {
	rm -rf "$system/etc/aclb"
	debugfs -R "rdump /etc/aclb $system/etc" root.img
}

drive_of() {
	echo "if=none,format=raw,cache=unsafe,id=$1,file=$1.img"
}

# obey STEP: do what the guest asks on its console, and succeed if it passes.
obey() {
	local more ended line='' passed='' typed=("${TYPED[@]}")

	# A prompt is a line that does not end.
	while ended=1; IFS= read -r -t 1 more || { (($? > 128)) && ended=''; }; do
		line+=$more
		if [[ ! $ended ]]; then
			[[ $more && $line == *'Control-D to continue): ' ]] && echo 1<>keyboard
			[[ $more && $line =~ $PROMPT ]] || continue
			echo "${typed[0]:-echo @reset}" 1<>keyboard
			typed=("${typed[@]:1}")
			continue
		fi
		echo "$line" >>"$LOGS/$1.log"
		if [[ $line =~ @plug\ ([a-z0-9]+) ]]; then
			echo "device_add $(device_of "${BASH_REMATCH[1]}")" 1<>monitor.in
		elif [[ $line == *@passed* && $line != *'echo @'* ]]; then
			passed=1
		elif [[ $line == *@reset* ]]; then
			echo quit 1<>monitor.in
		fi
		line=''
	done
	[[ $passed ]]
}

run_machine() {
	local step=$1 accel=(-accel tcg -cpu "qemu64,-cx16")
	local words=("$3" ro quiet console=ttyS0 "step=$1" norandmaps mitigations=off
		cryptomgr.notests no_timer_check tsc=reliable sysctl.kernel.panic=-1)

	kvm_is_usable && accel=(-accel kvm -cpu host)
	timeout --foreground "$BOOT_SECONDS" setpriv --pdeathsig KILL qemu-system-x86_64 \
		-nodefaults -no-user-config -display none -no-reboot "${accel[@]}" -m 1G \
		-kernel "$CACHE/kernels/6.12/vmlinuz" -initrd "$2" -append "${words[*]}" \
		-serial stdio -monitor pipe:monitor "${@:4}" <>keyboard | obey "$step" &&
		! grep -aE -f "$ROOT/tools/vm/kernel-reports" "$LOGS/$step.log" && return
	tail -n 80 "$LOGS/$step.log"
	fail "step $step; its log is $LOGS/$step.log"
}

need qemu-system-x86:qemu-system-x86_64 e2fsprogs:mke2fs
release=$(<"$("$ROOT/tools/vm/kernel" 6.12)/release")
rm -rf "$LOGS"
mkdir -p "$LOGS"
cd "$TMPDIR" || exit
mkfifo monitor.in keyboard
touch monitor.out
