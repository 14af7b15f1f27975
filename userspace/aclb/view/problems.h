/* SPDX-License-Identifier: GPL-2.0-only */
/* Things to tell the operator about a pool, each with what to do. */
#ifndef ACLB_VIEW_PROBLEMS_H
#define ACLB_VIEW_PROBLEMS_H

#include "format/layout.h"
#include "lib/util/cli.h"

#define MAX_PROBLEMS	32

/* It is empty when zeroed. */
struct problems {
	unsigned int count;
	struct problem {
		char *what;	/* sentences that a terminal can print */
		char *advice;	/* likewise; a command has a line of its own */
	} list[MAX_PROBLEMS];
};

/* Takes over both texts. */
void problems_add(struct problems *problems, char *what, char *advice);
void problems_print(const struct problems *problems, FILE *out);
void problems_free(struct problems *problems);

/* A set of members, as a sentence's subject and as a command's arguments. */
struct member_names {
	char indexes[3 * ACLB_MAX_MEMBERS + 1];		/* " 0 2" */
	char subject[4 * ACLB_MAX_MEMBERS + 32];	/* "SSDs 0, 2" */
	const char *is;
	const char *has;
};

/* False if the mask, @members, is empty. */
bool name_members(struct member_names *names, u64 members);

/* Advice gets pasted into a shell, so a name that means something there becomes NAME. */
const char *name_for_shell(const char *name);

#endif /* ACLB_VIEW_PROBLEMS_H */
