// SPDX-License-Identifier: GPL-2.0-only
/* {"k_low": {"from": 0, "to": 1, "owed": 0}} */

#include "placement_undo.h"

/* What the pool would be left with if the daemon ended in good order. */
static struct knobs owed_by(struct trials trials, const struct knobs *knobs)
{
	struct order order = { .to = *knobs };
	struct knobs undone;

	trials_abandon(&trials, knobs, "", &order);
	undone = order.to;
	trials_recall(&trials, &undone, "", &order);
	return order.to;
}

bool undo_record(struct state_file *file, const struct steered *pool, const struct trials *trials,
		 const struct knobs *from, const struct knobs *to)
{
	struct json_object *record __cleanup(json_free) = made(json_object_new_object());
	struct knobs owed = owed_by(*trials, to);

	for (unsigned int i = 0; i < NR_KNOBS; i++) {
		json_object *entry;

		if (owed.value[i] == from->value[i] && owed.value[i] == to->value[i])
			continue;
		entry = put_object(record, knob_names[i]);
		put(entry, "from", json_object_new_double(from->value[i]));
		put(entry, "to", json_object_new_double(to->value[i]));
		put(entry, "owed", json_object_new_double(owed.value[i]));
	}
	return state_file_write(file, pool, record);
}

/* -1, which no setting has, if it is missing. */
static double value_of(json_object *entry, const char *key)
{
	json_object *value = json_object_object_get(entry, key);

	return value ? json_object_get_double(value) : -1;
}

bool undo_recall(const struct state_file *file, const struct steered *pool,
		 const struct knobs *knobs, struct order *order)
{
	struct json_object *record __cleanup(json_free) = state_file_read(file, pool);
	bool due = false;

	*order = (struct order){ *knobs, "the daemon's last run did not get to undo this" };
	for (unsigned int i = 0; i < NR_KNOBS; i++) {
		json_object *entry = json_object_object_get(record, knob_names[i]);
		double value = knobs->value[i], owed = value_of(entry, "owed");

		if (knobs->fixed[i] || owed < 0 || owed == value ||
		    (value != value_of(entry, "from") && value != value_of(entry, "to")))
			continue;
		order->to.value[i] = owed;
		due = true;
	}
	return due;
}
