# SPDX-License-Identifier: GPL-2.0-only
#
# Installing the command and what goes with it.

PREFIX	?= /usr/local
SBINDIR	?= $(PREFIX)/sbin
DATADIR	?= $(PREFIX)/share
DOCDIR	?= $(DATADIR)/doc/dm-aclb
UDEVDIR	?= $(PREFIX)/lib/udev
UNITDIR	?= $(PREFIX)/lib/systemd/system
# initramfs-tools looks nowhere else.
HOOKDIR	?= $(if $(filter /usr,$(PREFIX)),/usr/share,/etc)/initramfs-tools/hooks

# $(call fill,template,mode,path).  Done at each install, since the folders may differ.
define fill
sed -e 's|@SBINDIR@|$(SBINDIR)|; s|@UDEVDIR@|$(UDEVDIR)|; s|@DOCDIR@|$(DOCDIR)|' \
	-e 's|@VERSION@|$(VERSION)|' -e '/@COMMANDS@/{r $(O)/commands.roff' -e 'd}' $(1) >$(O)/filled
install -D -m $(2) $(O)/filled "$(DESTDIR)$(3)"

endef

$(O)/commands.roff: $(O)/bin/aclb man/from-help
	man/from-help $< >$@

install: all $(O)/commands.roff
	install -D -t "$(DESTDIR)$(SBINDIR)" $(O)/bin/aclb $(O)/bin/aclb-tune
	$(call fill,boot/64-aclb.rules.in,644,$(UDEVDIR)/rules.d/64-aclb.rules)
	$(foreach unit,$(wildcard boot/*.service.in), \
		$(call fill,$(unit),644,$(UNITDIR)/$(notdir $(unit:.in=))))
	install -m 644 -t "$(DESTDIR)$(UNITDIR)" boot/*.timer
	install -d "$(DESTDIR)$(UNITDIR)/final.target.wants"
	ln -sf ../aclb-shutdown.service "$(DESTDIR)$(UNITDIR)/final.target.wants"
	$(if $(filter /usr /usr/local,$(PREFIX)),$(call fill,boot/initramfs-hook.in,755,$(HOOKDIR)/aclb))
	$(call fill,man/aclb.8.in,644,$(DATADIR)/man/man8/aclb.8)
	$(call fill,man/aclb.conf.5.in,644,$(DATADIR)/man/man5/aclb.conf.5)
	$(call fill,man/dm-aclb.4.in,644,$(DATADIR)/man/man4/dm-aclb.4)
	install -D -m 644 completion/aclb.bash "$(DESTDIR)$(DATADIR)/bash-completion/completions/aclb"
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/dm-aclb" monitoring/*
	install -D -m 644 -t "$(DESTDIR)$(DOCDIR)" ../Documentation/*.rst

.DELETE_ON_ERROR:
.PHONY: install
