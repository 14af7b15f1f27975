# SPDX-License-Identifier: GPL-2.0-only
#
# Installing the command and what goes with it.

PREFIX	?= /usr/local
SBINDIR	?= $(PREFIX)/sbin
DATADIR	?= $(PREFIX)/share
DOCDIR	?= $(DATADIR)/doc/dm-aclb
UDEVDIR	?= $(PREFIX)/lib/udev
UNITDIR	?= $(PREFIX)/lib/systemd/system
# These three look nowhere else, so only a PREFIX of /usr or /usr/local gives them hooks.
INITRAMFSDIR ?= $(if $(filter /usr,$(PREFIX)),/usr/share,/etc)/initramfs-tools
DRACUTDIR ?= /usr/lib/dracut/modules.d
SHUTDOWNDIR ?= /usr/lib/systemd/system-shutdown

# $(call fill,template,mode,path).  Done at each install, since the folders may differ.
define fill
sed -e 's|@SBINDIR@|$(SBINDIR)|; s|@UDEVDIR@|$(UDEVDIR)|; s|@DOCDIR@|$(DOCDIR)|' \
	-e 's|@DATADIR@|$(DATADIR)|; s|@VERSION@|$(VERSION)|' \
	-e '/@COMMANDS@/{r $(O)/commands.roff' -e 'd}' $(1) >$(O)/filled
install -D -m $(2) $(O)/filled "$(DESTDIR)$(3)"

endef

$(O)/commands.roff: $(O)/bin/aclb man/from-help
	man/from-help $< >$@

define hooks
$(call fill,boot/initramfs/build.sh,644,$(DATADIR)/dm-aclb/initramfs/build.sh)
$(call fill,boot/initramfs/start.sh,644,$(DATADIR)/dm-aclb/initramfs/start.sh)
$(call fill,boot/initramfs-tools/hook,755,$(INITRAMFSDIR)/hooks/aclb)
$(call fill,boot/initramfs-tools/init-premount,755,$(INITRAMFSDIR)/scripts/init-premount/aclb)
$(call fill,boot/initramfs-tools/local-premount,755,$(INITRAMFSDIR)/scripts/local-premount/aclb)
$(foreach file,$(wildcard boot/dracut/*.sh), \
	$(call fill,$(file),$(if $(filter %-shell.sh,$(file)),644,755),$(DRACUTDIR)/90aclb/$(notdir $(file))))
$(call fill,boot/system-shutdown,755,$(SHUTDOWNDIR)/zz-aclb)
endef

install: all $(O)/commands.roff
	install -D -t "$(DESTDIR)$(SBINDIR)" $(O)/bin/aclb $(O)/bin/aclb-tune
	$(call fill,boot/64-aclb.rules.in,644,$(UDEVDIR)/rules.d/64-aclb.rules)
	$(foreach unit,$(wildcard boot/*.service.in), \
		$(call fill,$(unit),644,$(UNITDIR)/$(notdir $(unit:.in=))))
	install -m 644 -t "$(DESTDIR)$(UNITDIR)" boot/*.timer
	install -d "$(DESTDIR)$(UNITDIR)/final.target.wants" "$(DESTDIR)$(UNITDIR)/sysinit.target.wants"
	ln -sf ../aclb-root.service ../aclb-root-check.service "$(DESTDIR)$(UNITDIR)/sysinit.target.wants"
	ln -sf ../aclb-shutdown.service "$(DESTDIR)$(UNITDIR)/final.target.wants"
	$(if $(filter /usr /usr/local,$(PREFIX)),$(hooks))
	$(call fill,man/aclb.8.in,644,$(DATADIR)/man/man8/aclb.8)
	$(call fill,man/aclb.conf.5.in,644,$(DATADIR)/man/man5/aclb.conf.5)
	$(call fill,man/dm-aclb.4.in,644,$(DATADIR)/man/man4/dm-aclb.4)
	install -D -m 644 completion/aclb.bash "$(DESTDIR)$(DATADIR)/bash-completion/completions/aclb"
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/dm-aclb" monitoring/*
	install -D -m 644 -t "$(DESTDIR)$(DOCDIR)" ../Documentation/*.rst

.DELETE_ON_ERROR:
.PHONY: install
