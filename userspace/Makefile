# SPDX-License-Identifier: GPL-2.0-only
#
# The aclb command and its daemon.  O= names the directory to build in.

O	?= ../build/userspace
SHARED	:= ../dm-aclb
VERSION	:= $(shell cat ../VERSION)
LIBS	:= devmapper blkid uuid libudev json-c ncursesw
TUNE_LIBS := devmapper libudev uuid json-c libcurl libnvme

CFLAGS	?= -O2 -g
FLAGS	= -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DACLB_VERSION='"$(VERSION)"' \
	  -Wall -Wextra -I. -I$(SHARED) $(shell pkg-config --cflags $(LIBS) $(TUNE_LIBS))

command_objects := $(patsubst %.c,$(O)/%.o,$(wildcard aclb/*/*.c))
tune_objects := $(patsubst %.c,$(O)/%.o,$(wildcard tune/*.c))
lib_objects := $(patsubst %.c,$(O)/%.o,$(wildcard lib/*/*.c)) $(O)/config/settings.o \
	       $(O)/policy/paging.o \
	       $(patsubst $(SHARED)/%.c,$(O)/%.o,$(wildcard $(SHARED)/format/*.c))

all: $(O)/bin/aclb $(O)/bin/aclb-tune

# Each program takes from this only what it uses.
$(O)/lib.a: $(lib_objects)
	rm -f $@
	$(AR) qcs $@ $^

$(O)/bin/aclb: $(command_objects) $(O)/lib.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(LIBS)) -lm

$(O)/bin/aclb-tune: $(tune_objects) $(O)/lib.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(TUNE_LIBS)) -lm

$(O)/%.o: %.c ../VERSION
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/%.o: $(SHARED)/%.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# For lint.
print-flags:
	@echo $(FLAGS)

include install.mk
-include $(patsubst %.o,%.d,$(command_objects) $(tune_objects) $(lib_objects))

.PHONY: all print-flags
