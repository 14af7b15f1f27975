/* SPDX-License-Identifier: GPL-2.0-only */
/* What the two copies of a device's superblock say together. */
#ifndef ACLB_FORMAT_COPIES_H
#define ACLB_FORMAT_COPIES_H

#include "super.h"

struct aclb_copies {
	int best;		/* the valid one with the higher event count, or -1 */
	bool readable[ACLB_SUPER_COPIES];
	enum aclb_super_verdict verdicts[ACLB_SUPER_COPIES];
	u64 unknown_features;
};

/*
 * @data has each copy as it was read, or NULL if it could not be.  @best gets the
 * best of them, if there is one.  @scratch is overwritten.
 */
void aclb_copies_judge(struct aclb_copies *copies, void *const *data, struct aclb_super *best,
		       struct aclb_super *scratch);

/* The copies, as a mask, that have our magic number, valid or not. */
unsigned int aclb_copies_ours(const struct aclb_copies *copies);

/*
 * Whether the device has to be refused, whatever else is on it.  If so, @text gets
 * the words that follow its name.
 */
bool aclb_copies_refuse(const struct aclb_copies *copies, const struct aclb_super *best,
			char *text, size_t size);

#define ACLB_REFUSAL_BYTES	80

#endif /* ACLB_FORMAT_COPIES_H */
