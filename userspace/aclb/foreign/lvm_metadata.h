/* SPDX-License-Identifier: GPL-2.0-only */
/* A volume group's description, as one of its physical volumes has it. */
#ifndef ACLB_FOREIGN_LVM_METADATA_H
#define ACLB_FOREIGN_LVM_METADATA_H

#include "warnings.h"

#define LVM_ID_BYTES	32

struct lvm_metadata {
	char id[LVM_ID_BYTES];	/* the physical volume's, without dashes */
	char *text;		/* NULL if it keeps no copy, or that cannot be read */
};

/* False if the area is no physical volume, or is known to be in no group. */
bool lvm_metadata_read(struct lvm_metadata *metadata, const struct area *area);

static inline void lvm_metadata_free(struct lvm_metadata *metadata)
{
	free(metadata->text);
}

#endif /* ACLB_FOREIGN_LVM_METADATA_H */
