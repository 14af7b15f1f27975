# SPDX-License-Identifier: GPL-2.0-only
#
# The project's commands. Kbuild describes the module itself.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local

VERSION := $(shell cat VERSION)
BUILD := $(abspath $(or $(ACLB_BUILD),build))
SOURCEDIR := $(PREFIX)/src/dm-aclb-$(VERSION)

.PHONY: modules userspace install install-source install-userspace deb rpm
.PHONY: shell demo bench bench-quick test test-full lint clean help

modules:
	@test -d "$(KDIR)" || { \
		echo "$(KDIR) is missing: install the kernel's headers, or set KDIR" >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

userspace:
	@tools/packaging/check-needs $(CC)
	$(MAKE) -C userspace O="$(BUILD)/userspace"
	$(MAKE) -C tools/sim O="$(BUILD)/userspace"

# The tools first, so that nothing is installed if they cannot be built.
install: install-userspace
	$(MAKE) install-source
	@test -n "$(DESTDIR)" || echo "To build and install the module: dkms install $(SOURCEDIR)"

# The version is written out, for the tools that read dkms.conf without running it.
install-source:
	find Kbuild dm-aclb \( -name '*.[ch]' -o -name Kbuild \) ! -name '*.mod.c' | \
		xargs -I{} install -D -m 644 {} "$(DESTDIR)$(SOURCEDIR)/{}"
	install -m 644 dkms.conf "$(DESTDIR)$(SOURCEDIR)"
	sed -i 's/^PACKAGE_VERSION=.*/PACKAGE_VERSION="$(VERSION)"/' "$(DESTDIR)$(SOURCEDIR)/dkms.conf"

install-userspace: userspace
	$(MAKE) -C userspace O="$(BUILD)/userspace" PREFIX="$(PREFIX)" install
	$(MAKE) -C tools/sim O="$(BUILD)/userspace" PREFIX="$(PREFIX)" install

deb rpm:
	@tools/packaging/build $@

shell:
	@tools/vm/run $(addprefix --kernel ,$(KERNEL))

demo:
	@tools/demo/run $(addprefix --kernel ,$(KERNEL)) $(if $(TRACE),--trace "$(TRACE)")

bench bench-quick:
	@tools/bench/run $(if $(filter bench-quick,$@),--quick) $(addprefix --runs ,$(RUNS)) \
		$(addprefix --kernel ,$(KERNEL)) $(if $(C),--contenders "$(C)") \
		$(if $(SET),--set "$(SET)") $(if $(TRACE),--trace "$(TRACE)") \
		$(if $(EARLIER),--earlier "$(EARLIER)") "$(S)"

test:
	@tests/run $(addprefix --kernel ,$(KERNEL)) $(addprefix --cpus ,$(CPUS)) $(T)

test-full:
	@tests/run --full $(addprefix --kernel ,$(KERNEL)) $(addprefix --cpus ,$(CPUS)) $(T)

lint:
	@tools/lint/run $(L)

# Not kbuild's own clean, which needs the headers of some kernel.
clean:
	rm -rf build
	@find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '.*.o.d' -o -name modules.order \
		-o -name Module.symvers \) -exec rm {} +

help:
	@echo 'make [KDIR=dir]         build dm-aclb/dm-aclb.ko, by default for the running kernel'
	@echo 'make userspace          build aclb and aclb-sim, in build/userspace/bin'
	@echo 'make deb                build the DKMS and the tools package, in build/deb'
	@echo 'make rpm                the same as RPMs, with a source package, in build/rpm'
	@echo 'make install            install the tools, and the source for DKMS (PREFIX, DESTDIR)'
	@echo 'make install-userspace  install the tools alone'
	@echo 'make demo [TRACE=file]  watch a pool in a VM, or replay a block trace on it'
	@echo 'make bench [S=name...]  compare with other caches in that VM (C, RUNS, SET, TRACE, EARLIER)'
	@echo 'make bench-quick        the ten scenarios that matter most, once each'
	@echo 'make shell              open a prompt in that VM'
	@echo 'make test [T=name...]   run the host tests, the cases on the newest kernel, and some on 6.1 and 6.12'
	@echo 'make test-full          run every case on those, on the debug kernel and with 8 CPUs; some on arm64'
	@echo 'make lint [L=check...]  run the static checks'
	@echo 'make clean              remove what was built; the cached kernels stay'
	@echo
	@echo 'KERNEL=newest, 6.1, 6.12 or debug picks the kernel for demo, bench, shell and the tests.'
	@echo 'The last two also take KERNEL=arm64. CPUS=N gives the guests of the tests N CPUs.'
