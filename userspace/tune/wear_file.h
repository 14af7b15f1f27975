/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool saves its settings, but not who chose them.  This record lets the daemon's next run
 * tell its own from the operator's.  Without it they all count as the operator's.
 */
#ifndef ACLB_TUNE_WEAR_FILE_H
#define ACLB_TUNE_WEAR_FILE_H

#include "state_file.h"
#include "wear_fit.h"

struct wear_file {
	struct state_file file;
	json_object *record;
};

void wear_file_open(struct wear_file *file, const struct steered *pool);
void wear_file_close(struct wear_file *file);

struct wear_memory wear_file_recall(const struct wear_file *file, dev_t member);

/* It is written only if that changes it. */
void wear_file_note(struct wear_file *file, const struct steered *pool, dev_t member,
		    const struct wear_memory *memory);

#endif /* ACLB_TUNE_WEAR_FILE_H */
