/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The pool knows only which blocks are pinned.  This host's list says for which paths, so that
 * they can be shown, and be unpinned when they have moved, or share a block with another.
 */
#ifndef ACLB_PINS_PIN_LIST_H
#define ACLB_PINS_PIN_LIST_H

#include "lib/util/json_put.h"
#include "selection.h"

/* Other commands wait to change any list until this one has exited. */
void pin_lists_lock(void);

/* Of one volume: an object with a key for each path.  For json_free(). */
json_object *pin_list_read(const struct part *part);
bool pin_list_write(const struct part *part, json_object *list);

void pin_list_set(json_object *list, const char *name, const struct ranges *ranges);

/* What the path @name has, or with NULL, all of them.  It is tidy, and for ranges_free(). */
struct ranges pin_list_ranges(const struct part *part, json_object *list, const char *name);

#endif /* ACLB_PINS_PIN_LIST_H */
