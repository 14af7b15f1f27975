/* SPDX-License-Identifier: GPL-2.0-only */
/* An origin, as a pool caches it. */
#ifndef ACLB_CORE_VOLUME_H
#define ACLB_CORE_VOLUME_H

#include <linux/completion.h>

#include "device/origin.h"
#include "stream/request.h"

struct aclb_sample_read {
	struct completion done;
	struct bio_vec vector;
	struct bio bio;
};

struct aclb_volume {
	sector_t sectors;
	struct aclb_requests requests;
	struct aclb_cleaner *cleaner;
	struct aclb_eraser *eraser;

	/* Its mode as it works at present.  Written under pool->lock, read anywhere. */
	bool write_back;	/* as the superblocks allow */
	bool cleaning_all;	/* until nothing is dirty */

	bool cleaning_fails;	/* written by the cleaner */
	struct aclb_origin origin;

	atomic_t nr_fills ____cacheline_aligned_in_smp;
	atomic_t nr_readaheads;	/* those of them that have no slot */

	/* See metadata/fingerprint.c.  While I/O runs, only the witnesses change. */
	struct aclb_fingerprint fingerprint;
	atomic_long_t intact;	/* the witnesses that have not been written to */
	struct aclb_sample_read *sample_reads;	/* one for each sample */
};

#endif /* ACLB_CORE_VOLUME_H */
