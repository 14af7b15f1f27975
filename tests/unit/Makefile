# SPDX-License-Identifier: GPL-2.0-only
#
# Host tests of the code that the module shares with user space.
#
#   make check              build and run every test_*.c; prints KTAP
#   make check T=series     only test_series.c
#   make check SEED=7       other random cases for the property tests
#
# O= names the directory to build in.

O	?= ../../build/unit
# The dependency files name objects by this path, so it must have one spelling.
override O := $(abspath $(O))
T	?= $(patsubst test_%.c,%,$(sort $(wildcard test_*.c)))
SRC	:= ../../dm-aclb

CFLAGS	?= -O1 -g
FLAGS	:= -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -I$(SRC) -MMD -MP \
	   -fsanitize=address,undefined -fno-sanitize-recover=all

shared	:= $(patsubst $(SRC)/%.c,$(O)/%.o,$(wildcard $(SRC)/policy/*.c $(SRC)/format/*.c) \
	   $(SRC)/settings.c)
tests	:= $(T:%=$(O)/test_%)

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
	@$(CC) $(FLAGS) $(CFLAGS) -o $@ $^ -lm

$(O)/test_%.o: test_%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

$(O)/%.o: $(SRC)/%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<

clean:
	rm -f $(tests) $(tests:=.[od]) $(T:%=$(O)/%.log) $(shared:.o=.[od])

-include $(tests:=.d) $(shared:.o=.d)

.PHONY: all check clean
