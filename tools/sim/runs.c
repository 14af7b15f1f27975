// SPDX-License-Identifier: GPL-2.0-only
/* The list that was given first varies slowest. */

#include "format/layout.h"
#include "lib/util/user_text.h"
#include "quantity.h"
#include "runs.h"

#define LRU		"lru"
#define ORACLE		"oracle"

/* With fewer sizes than this, a curve gets more: 1/16 of the first, and its doublings. */
#define ENOUGH_SIZES	5
#define CURVE_DIVISOR	16
#define CURVE_SIZES	7

static const struct aclb_setting *pool_setting(const char *name)
{
	return find_setting(aclb_pool_settings, ACLB_NR_POOL_SETTINGS, name);
}

static void apply_size(struct run *run, const struct list *list, const char *value)
{
	run->cache_bytes = parse_size(value, list->name);
}

static void apply_members(struct run *run, const struct list *list, const char *value)
{
	run->spec.nr_members = parse_number(value, list->name, 1, ACLB_MAX_MEMBERS);
}

static void apply_pool_setting(struct run *run, const struct list *list, const char *value)
{
	apply_setting(list->setting, &run->spec.settings, value);
}

static void apply_policy(struct run *run, const struct list *list, const char *value)
{
	struct aclb_refusal refusal;

	run->spec.lru = !strcmp(value, LRU);
	if (!run->spec.lru &&
	    aclb_setting_parse(list->setting, value, &run->spec.settings.policy.place.placement,
			       &refusal))
		usage_error("--policy takes " LRU " or a placement; %s",
			    fitted(refusal.text, sizeof(refusal.text)).text);
}

const char *run_policy(const struct run *run)
{
	return run->spec.lru ? LRU :
	       pool_setting("placement")->choices[run->spec.settings.policy.place.placement];
}

static void apply_rebalancing(struct run *run, const struct list *list, const char *value)
{
	u32 *method = &run->spec.settings.policy.move.rebalance;
	struct aclb_refusal refusal;

	run->spec.oracle = !strcmp(value, ORACLE);
	if (run->spec.oracle)
		*method = ACLB_REBALANCE_GREEDY;
	else if (aclb_setting_parse(list->setting, value, method, &refusal))
		usage_error("--rebalance takes all by itself, " ORACLE " or a method; %s",
			    fitted(refusal.text, sizeof(refusal.text)).text);
}

const char *run_rebalancing(const struct run *run)
{
	return run->spec.oracle ? ORACLE :
	       pool_setting("rebalance")->choices[run->spec.settings.policy.move.rebalance];
}

static void add_list(struct lists *lists, struct list list, char *text)
{
	for (unsigned int i = 0; i < lists->count; i++) {
		const struct list *other = &lists->each[i];

		if (!strcmp(other->name, list.name))
			usage_error("%s is given twice; to compare values, put commas between them",
				    list.name);
		if (list.setting && other->setting == list.setting)
			usage_error("%s and %s set the same thing", other->name, list.name);
	}
	while (text) {
		if (list.nr_values == MAX_RUNS)
			usage_error("%s has more than %d values", list.name, MAX_RUNS);
		list.values[list.nr_values++] = strsep(&text, ",");
	}
	lists->each[lists->count++] = list;
}

void list_sizes(struct lists *lists, char *text)
{
	add_list(lists, (struct list){ .name = "--cache-size", .apply = apply_size }, text);
}

void list_members(struct lists *lists, char *text)
{
	add_list(lists, (struct list){ .name = "--members", .named = true, .apply = apply_members },
		 text);
}

void list_policies(struct lists *lists, char *text)
{
	struct list list = { "--policy", .apply = apply_policy };

	list.setting = pool_setting("placement");
	add_list(lists, list, text);
}

void list_rebalancings(struct lists *lists, char *text)
{
	struct list list = { "--rebalance", .apply = apply_rebalancing };

	list.setting = pool_setting("rebalance");
	if (!strcmp(text, "all")) {
		for (u32 method = 0; method <= list.setting->max; method++)
			list.values[list.nr_values++] = list.setting->choices[method];
		list.values[list.nr_values++] = ORACLE;
		text = NULL;
	}
	add_list(lists, list, text);
}

void list_setting(struct lists *lists, char *text)
{
	const char *name = strsep(&text, "=");
	struct list list = { name, true, apply_pool_setting, .setting = pool_setting(name) };

	if (!text)
		usage_error("--set takes KEY=VALUE, not '%s'", fitted(name, 40).text);
	if (!list.setting && find_setting(aclb_member_settings, ACLB_NR_MEMBER_SETTINGS, name))
		usage_error("%s is a member's setting: give it to --ssd", name);
	if (!list.setting)
		usage_error("a pool has no setting called '%s'", fitted(name, 40).text);
	add_list(lists, list, text);
}

static void extend_label(char **label, const struct list *list, const char *value)
{
	char *old __autofree = *label;

	*label = text_of("%s%s%s%s%s", old, *old ? " " : "",
			 list->named ? list->name + strspn(list->name, "-") : "",
			 list->named ? "=" : "", value);
}

static bool members_hold_a_block(const struct model_spec *spec)
{
	for (unsigned int i = 0; i < spec->nr_members; i++)
		if (spec->members[i].bytes < spec->settings.block_kib * 1024ULL)
			return false;
	return true;
}

static bool within_slots(const struct run *run)
{
	return run->cache_bytes / 1024 / run->spec.settings.block_kib < ACLB_MAX_SLOTS;
}

static void plan_run(struct runs *runs, unsigned int index, const struct lists *lists,
		     const struct devices *devices)
{
	struct run *run = &runs->each[index];
	unsigned int stride = runs->nr_asked;

	run->spec.settings = aclb_default_settings();
	run->label = allocate(1);
	run->curve_label = allocate(1);
	for (const struct list *list = lists->each; list < lists->each + lists->count; list++) {
		unsigned int choice;

		stride /= list->nr_values;
		choice = index / stride % list->nr_values;
		list->apply(run, list, list->values[choice]);
		if (list->nr_values == 1)
			continue;
		extend_label(&run->label, list, list->values[choice]);
		if (list->apply == apply_size)
			continue;
		extend_label(&run->curve_label, list, list->values[choice]);
		run->curve = run->curve * list->nr_values + choice;
	}
	runs->nr_curves = max(runs->nr_curves, run->curve + 1);
	run->cache_bytes = devices_fill(devices, &run->spec, run->cache_bytes);
	if (!members_hold_a_block(&run->spec))
		usage_error("a cache of %s leaves one of %u members less than a block of %u KiB",
			    in_bytes(run->cache_bytes).text, run->spec.nr_members,
			    run->spec.settings.block_kib);
	if (!within_slots(run))
		usage_error("a cache of %s has too many blocks of %u KiB: the most is %u",
			    in_bytes(run->cache_bytes).text, run->spec.settings.block_kib,
			    ACLB_MAX_SLOTS - 1);
}

void runs_plan(struct runs *runs, const struct lists *lists, const struct devices *devices)
{
	double count = 1;

	for (unsigned int i = 0; i < lists->count; i++)
		count *= lists->each[i].nr_values;
	if (count > MAX_RUNS)
		usage_error("the lists multiply to %.0f runs, and the most is %d", count, MAX_RUNS);
	*runs = (struct runs){ .nr_asked = count, .count = count };
	runs->each = allocate((runs->count + MAX_CURVES * CURVE_SIZES) * sizeof(struct run));
	for (unsigned int i = 0; i < runs->count; i++)
		plan_run(runs, i, lists, devices);
}

static bool was_asked(const struct runs *runs, unsigned int curve, u64 cache_bytes)
{
	for (unsigned int i = 0; i < runs->nr_asked; i++)
		if (runs->each[i].curve == curve && runs->each[i].cache_bytes == cache_bytes)
			return true;
	return false;
}

const struct run *first_of_curve(const struct runs *runs, unsigned int curve)
{
	const struct run *run = runs->each;

	while (run->curve != curve)
		run++;
	return run;
}

static void add_curve(struct runs *runs, unsigned int curve, const struct devices *devices)
{
	const struct run *first = first_of_curve(runs, curve);

	for (unsigned int step = 0; step < CURVE_SIZES; step++) {
		u64 bytes = (first->cache_bytes << step) / CURVE_DIVISOR;
		struct run run = { .spec = first->spec, .curve = curve };

		run.cache_bytes = devices_fill(devices, &run.spec, bytes);
		if (within_slots(&run) && members_hold_a_block(&run.spec) &&
		    !was_asked(runs, curve, bytes))
			runs->each[runs->count++] = run;
	}
}

void runs_add_curves(struct runs *runs, const struct devices *devices)
{
	if (runs->nr_asked >= ENOUGH_SIZES * runs->nr_curves)
		return;
	for (unsigned int curve = 0; curve < runs->nr_curves && curve < MAX_CURVES; curve++)
		add_curve(runs, curve, devices);
}

void runs_free(struct runs *runs)
{
	for (unsigned int i = 0; i < runs->count; i++) {
		free(runs->each[i].label);
		free(runs->each[i].curve_label);
		record_destroy(runs->each[i].record);
	}
	free(runs->each);
}
