# SPDX-License-Identifier: GPL-2.0-only
#
# Host tests of the code that the module shares with user space, and of the tools.
#
#   make check              build and run every test_*.c; prints KTAP
#   make check T=series     only test_series.c
#   make check SEED=7       other random cases for the property tests
#
# O= names the directory to build in.  A test_tune_*.c or test_doctor*.c that includes
# an X.h of userspace/ is linked with that X.c, and with what X.c needs in turn.

O	?= ../../build/unit
# The dependency files name objects by this path, so it must have one spelling.
override O := $(abspath $(O))
T	?= $(patsubst test_%.c,%,$(sort $(wildcard test_*.c)))
SRC	:= ../../dm-aclb
TOOLS	:= ../../userspace
LIBS	:= devmapper blkid uuid libudev json-c libcurl libnvme

CFLAGS	?= -O1 -g
FLAGS	:= -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -I$(SRC) -MMD -MP \
	   -fsanitize=address,undefined -fno-sanitize-recover=all

shared	:= $(patsubst $(SRC)/%.c,$(O)/%.o,$(wildcard $(SRC)/policy/*.c $(SRC)/format/*.c) \
	   $(SRC)/config/settings.c)
tests	:= $(T:%=$(O)/test_%)
tuning	:= $(filter $(O)/test_tune_% $(O)/test_doctor%,$(tests))
tools	:= $(patsubst %.c,$(O)/userspace/%.o,$(shell ./sources-of $(tuning:$(O)/%=%.c)))

all: $(tests)

# A program that a sanitizer stops has still failed, whatever it printed.
check: $(tests)
	@echo "KTAP version 1"; echo "1..$(words $(T))"; n=0; status=0; \
	for name in $(T); do \
		n=$$((n + 1)); result=ok; \
		SEED=$(SEED) $(O)/test_$$name >$(O)/$$name.log 2>&1 || \
			{ result="not ok"; status=1; }; \
		sed 's/^/  /' $(O)/$$name.log; \
		echo "$$result $$n $$name"; \
	done; exit $$status

$(tests): %: %.o $(shared)
	@$(CC) $(FLAGS) $(CFLAGS) -o $@ $(filter %.o,$^) $(LDLIBS) -lm

$(O)/test_model: $(patsubst %,$(O)/model/%.o,disk flash ssd)
$(O)/model/%.o: ../../tools/model/%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

$(tuning): $(O)/userspace.a
$(tuning): LDLIBS = $(O)/userspace.a $$(pkg-config --libs $(LIBS))
$(tuning:=.o) $(tools): FLAGS += -I$(TOOLS) $$(pkg-config --cflags $(LIBS)) \
	-D_FILE_OFFSET_BITS=64 -DACLB_VERSION='"$(file <../../VERSION)"'
$(tuning:=.o) $(tools): | libraries

libraries:
	@bash -c '. ../../tools/lib/host.sh && need_libraries'

# Its members depend on T, so it is made each time.
$(O)/userspace.a: $(tools) libraries
	@rm -f $@; $(AR) qcs $@ $(tools)

$(O)/userspace/%.o: $(TOOLS)/%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

$(O)/test_%.o: test_%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

$(O)/%.o: $(SRC)/%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

clean:
	rm -f $(tests) $(tests:=.[od]) $(T:%=$(O)/%.log) $(shared:.o=.[od])
	rm -rf $(O)/model $(O)/userspace $(O)/userspace.a

-include $(tests:=.d) $(shared:.o=.d) $(tools:.o=.d) $(wildcard $(O)/model/*.d)

.PHONY: all check clean libraries
