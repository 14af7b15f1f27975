/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether data belongs in the cache or on the origin.  The rules are in
 * admission.c.  Nothing here blocks, or needs a lock.
 */
#ifndef ACLB_POLICY_ADMISSION_H
#define ACLB_POLICY_ADMISSION_H

#include "extents.h"

/* By the mean and the deviation of the sizes of an extent's requests. */
enum aclb_class {
	ACLB_SMALL_CONSISTENT,
	ACLB_SMALL_INCONSISTENT,
	ACLB_LARGE_INCONSISTENT,
	ACLB_LARGE_CONSISTENT,
	ACLB_NR_CLASSES
};

struct aclb_class_counts {
	u64 requests;
	u64 bytes;
	u64 promoted_blocks;
	u64 bypassed_blocks;
	u64 demoted_blocks;
};

/* What predicts very differently whether data will be read.  The first three are ever hotter. */
enum aclb_context {
	ACLB_CONTEXT_FIRST,	/* visit to its extent */
	ACLB_CONTEXT_LATER,
	ACLB_CONTEXT_FREQUENT,
	ACLB_CONTEXT_SEQUENTIAL,
	ACLB_CONTEXT_SCAN,
	ACLB_NR_CONTEXTS
};

/* For the blocks of one request that lie in one extent. */
struct aclb_advice {
	struct aclb_extent *extent;
	u8 class;		/* enum aclb_class */
	bool promote;		/* a block is worth evicting another for */
	bool demote;		/* a cached block should be the next to go */
	bool streams : 1;	/* it is a write in a long run, and a large one */
	bool scans : 1;		/* it is a read in a scan, and a small one */
	bool sequential;
	bool favoured;		/* it is metadata, which is kept at any price if it is read */
	u16 span;		/* the sectors that would share its seek, up to an extent's */
};

static inline const char *aclb_class_name(enum aclb_class class)
{
	static const char *const names[] = {
		"small_consistent", "small_inconsistent", "large_inconsistent", "large_consistent",
	};

	return names[class];
}

enum aclb_class aclb_admission_class(const struct aclb_extent *extent,
				     const struct aclb_params *params);

/* This calls aclb_extents_note().  @now_s is any clock that starts above 0. */
struct aclb_advice aclb_admission_advise(struct aclb_extents *extents,
					 const struct aclb_params *params,
					 struct aclb_request *request, u64 sector, u32 now_s);

enum aclb_context aclb_admission_context(const struct aclb_advice *advice,
					 const struct aclb_params *params);

/* Whether a block that gets no slot is still worth fetching, into RAM. */
static inline bool aclb_admission_reads_ahead(const struct aclb_request *request,
					      const struct aclb_params *params)
{
	return request->sectors <= READ_ONCE(params->admit.large_kib) * 2;
}

/* The members to put a new block on if they are not busy; 0 for any. */
u64 aclb_admission_members(const struct aclb_advice *advice, const struct aclb_params *params);

static inline void aclb_admission_promoted(const struct aclb_advice *advice, unsigned int member,
					   u32 now_s)
{
	struct aclb_extent *extent = advice->extent;

	WRITE_ONCE(extent->members, READ_ONCE(extent->members) | BIT_ULL(member));
	WRITE_ONCE(extent->promoted_s, now_s);
}

#endif /* ACLB_POLICY_ADMISSION_H */
