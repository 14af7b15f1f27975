# SPDX-License-Identifier: GPL-2.0-only
#
# The aclb command.  O= names the directory to build in.

O	?= ../build/userspace
SHARED	:= ../dm-aclb
VERSION	:= $(shell cat ../VERSION)
LIBS	:= devmapper blkid uuid libudev json-c inih ncursesw

CFLAGS	?= -O2 -g
FLAGS	= -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DACLB_VERSION='"$(VERSION)"' \
	  -Wall -Wextra -I$(SHARED) $(shell pkg-config --cflags $(LIBS))

objects	:= $(patsubst %.c,$(O)/%.o,$(wildcard aclb/*.c)) \
	   $(patsubst $(SHARED)/%.c,$(O)/%.o,$(wildcard $(SHARED)/format/*.c))

all: $(O)/bin/aclb

$(O)/bin/aclb: $(objects)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(LIBS))

$(O)/aclb/%.o: aclb/%.c ../VERSION
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/format/%.o: $(SHARED)/format/%.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# For lint.
print-flags:
	@echo $(FLAGS)

include install.mk
-include $(objects:.o=.d)

.PHONY: all print-flags
