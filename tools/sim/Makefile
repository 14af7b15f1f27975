# SPDX-License-Identifier: GPL-2.0-only
#
# The aclb-sim command.  O= names the directory to build in.

O	?= ../../build/userspace
ROOT	:= ../..
VERSION	:= $(shell cat $(ROOT)/VERSION)
LIBS	:= json-c uuid zlib

PREFIX	?= /usr/local
BINDIR	?= $(PREFIX)/bin
DATADIR	?= $(PREFIX)/share
DOCDIR	?= $(DATADIR)/doc/dm-aclb

CFLAGS	?= -O2 -g -flto=auto
FLAGS	= -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DACLB_VERSION='"$(VERSION)"' \
	  -Wall -Wextra -I. -I$(ROOT)/dm-aclb -I$(ROOT)/userspace \
	  $(shell pkg-config --cflags $(LIBS))

# From the project's root.
sources	:= $(addprefix tools/sim/,$(wildcard *.c */*.c)) \
	   $(patsubst $(ROOT)/%,%,$(wildcard $(ROOT)/dm-aclb/policy/*.c)) \
	   dm-aclb/config/settings.c \
	   $(addprefix tools/model/,disk.c flash.c ssd.c) \
	   $(addprefix userspace/lib/util/,cli.c file.c json_put.c text_list.c user_text.c)
objects	:= $(sources:%.c=$(O)/%.o)

all: $(O)/bin/aclb-sim

$(O)/bin/aclb-sim: $(objects)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(LIBS)) -lm

$(O)/%.o: $(ROOT)/%.c $(ROOT)/VERSION
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

install: $(O)/bin/aclb-sim
	install -D -t "$(DESTDIR)$(BINDIR)" $<
	$(ROOT)/userspace/man/from-help --options $< >$(O)/options.roff
	sed -e 's|@DOCDIR@|$(DOCDIR)|; s|@VERSION@|$(VERSION)|' \
		-e '/@OPTIONS@/{r $(O)/options.roff' -e 'd}' aclb-sim.1.in >$(O)/aclb-sim.1
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/man/man1" $(O)/aclb-sim.1

-include $(objects:.o=.d)

.PHONY: all install
