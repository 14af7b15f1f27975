/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool saves its settings, so a step on trial would outlast a daemon that is
 * killed.  This record lets another process take it back.
 */
#ifndef ACLB_TUNE_PLACEMENT_UNDO_H
#define ACLB_TUNE_PLACEMENT_UNDO_H

#include "placement_trial.h"
#include "state_file.h"

/* The pool has @from, and may come to have @to.  @trials know what it is owed. */
bool undo_record(struct state_file *file, const struct steered *pool, const struct trials *trials,
		 const struct knobs *from, const struct knobs *to);

/* True if the record leads to an order.  A setting that was changed since is left alone. */
bool undo_recall(const struct state_file *file, const struct steered *pool,
		 const struct knobs *knobs, struct order *order);

#endif /* ACLB_TUNE_PLACEMENT_UNDO_H */
