/* SPDX-License-Identifier: GPL-2.0-only */
/* What holds a pool back, and what to change.  It does no I/O. */
#ifndef ACLB_DOCTOR_FINDINGS_H
#define ACLB_DOCTOR_FINDINGS_H

#include "aclb/view/problems.h"
#include "lib/pool/miss_curve.h"
#include "load.h"

#define MAX_MEASURES	4

/* What the doctor has seen of a pool, without an interruption. */
struct checkup {
	struct interval interval;
	u64 write_budget_mib;
	u64 dirty_low;			/* 0 if it has no effect */
	struct miss_curve *curves;	/* of each stream, since it got a partition */
};

/* For scripts: which finding it is, and the figures that its words rest on. */
struct evidence {
	const char *id;
	const char *subject;		/* a volume's or a stream's name, or NULL */
	struct measure {
		const char *key;	/* NULL after the last */
		double value;
	} measures[MAX_MEASURES];
};

/* Each kind is found at most once, where it is worst.  They last as long as the checkup. */
struct findings {
	struct problems words;
	struct evidence evidence[MAX_PROBLEMS];	/* for each of those */
};

struct findings find_limits(const struct checkup *checkup);
void findings_free(struct findings *findings);

/* Takes over both texts. */
void findings_add(struct findings *findings, const struct evidence *evidence, char *what,
		  char *advice);

#endif /* ACLB_DOCTOR_FINDINGS_H */
