// SPDX-License-Identifier: GPL-2.0-only

#include "copies.h"

void aclb_copies_judge(struct aclb_copies *copies, void *const *data, struct aclb_super *best,
		       struct aclb_super *scratch)
{
	int copy;

	*copies = (struct aclb_copies){ .best = -1 };
	for (copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		enum aclb_super_verdict verdict = ACLB_SUPER_FOREIGN;

		if (data[copy])
			verdict = aclb_super_decode(data[copy], scratch);
		copies->readable[copy] = data[copy];
		copies->verdicts[copy] = verdict;
		if (verdict == ACLB_SUPER_TOO_NEW)
			copies->unknown_features |= scratch->unknown_features;
		if (verdict == ACLB_SUPER_VALID &&
		    (copies->best < 0 || scratch->events > best->events)) {
			*best = *scratch;
			copies->best = copy;
		}
	}
}

unsigned int aclb_copies_ours(const struct aclb_copies *copies)
{
	return (copies->verdicts[0] != ACLB_SUPER_FOREIGN) |
	       (copies->verdicts[1] != ACLB_SUPER_FOREIGN) << 1;
}

static bool has(const struct aclb_copies *copies, enum aclb_super_verdict verdict)
{
	return copies->verdicts[0] == verdict || copies->verdicts[1] == verdict;
}

bool aclb_copies_refuse(const struct aclb_copies *copies, const struct aclb_super *best,
			char *text, size_t size)
{
	if (copies->unknown_features)
		snprintf(text, size, "uses incompatible feature %u, which needs a newer release",
			 (unsigned int)__ffs64(copies->unknown_features));
	else if (has(copies, ACLB_SUPER_TOO_NEW))
		snprintf(text, size, "has a format version that needs a newer release");
	else if (has(copies, ACLB_SUPER_ABSURD) && (copies->best < 0 || !best->events))
		snprintf(text, size, "has a superblock with impossible values");
	else
		return false;
	return true;
}
