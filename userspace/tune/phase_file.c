// SPDX-License-Identifier: GPL-2.0-only
/* {"db": {"hit_ratio": 0.9, "current": 1, "phases": [{"slope": ..., "bytes": ...}]}} */

#include <math.h>

#include "phase_file.h"

static const char *key_of(struct objective objective)
{
	return objective.kind == HIT_RATIO ? "hit_ratio" : "latency";
}

static void put_real(json_object *object, const char *key, double value)
{
	put(object, key, json_object_new_double(value));
}

json_object *phase_file_put(json_object *tenants, const char *name, const struct sizer *sizer)
{
	json_object *tenant = put_object(tenants, name), *list;

	put_real(tenant, key_of(sizer->card.objective), sizer->card.objective.value);
	put_number(tenant, "current", sizer->phases.current, true);
	list = put_array(tenant, "phases");
	for (unsigned int i = 1; i <= sizer->phases.count; i++) {
		const struct phase *phase = &sizer->phases.list[i];
		json_object *entry = append_object(list);

		put_real(entry, "page_cache", phase->signature.page_cache);
		put_real(entry, "slope", phase->signature.slope);
		put_real(entry, "bytes", phase->bytes);
		put_real(entry, "basis", phase->basis);
		put_number(entry, "seen", phase->seen, true);
	}
	return tenant;
}

/* 0 for anything but a finite number above that. */
static double real_of(json_object *object, const char *key)
{
	double value = json_object_get_double(json_object_object_get(object, key));

	return isfinite(value) && value > 0 ? value : 0;
}

void phase_file_get(json_object *tenants, const char *name, struct sizer *sizer)
{
	json_object *tenant = json_object_object_get(tenants, name);
	json_object *list = json_object_object_get(tenant, "phases");
	struct phases phases = sizer->phases;

	if (real_of(tenant, key_of(sizer->card.objective)) != sizer->card.objective.value ||
	    !json_object_is_type(list, json_type_array) ||
	    json_object_array_length(list) > MAX_PHASES ||
	    real_of(tenant, "current") > (double)json_object_array_length(list))
		return;
	phases.count = json_object_array_length(list);
	phases.current = (unsigned int)real_of(tenant, "current");
	for (unsigned int i = 1; i <= phases.count; i++) {
		json_object *entry = json_object_array_get_idx(list, i - 1);
		struct phase *phase = &phases.list[i];

		*phase = (struct phase){
			{ real_of(entry, "page_cache"), real_of(entry, "slope") },
			real_of(entry, "bytes"), real_of(entry, "basis"),
			json_object_get_uint64(json_object_object_get(entry, "seen")),
		};
		if (!phase->signature.slope || !phase->bytes || !phase->basis)
			return;
		phases.changes = max(phases.changes, phase->seen);
	}
	sizer->phases = phases;
}
