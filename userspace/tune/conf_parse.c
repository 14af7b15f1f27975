// SPDX-License-Identifier: GPL-2.0-only
/* The file's sections and keys, and what may go with what. */

#include <errno.h>

#include "conf_parse.h"
#include "conf_values.h"
#include "config/config.h"
#include "lib/util/user_text.h"

#define MAX_FILE_BYTES	(1 << 20)
#define DEFAULT_INTERVAL	1.0
#define DEFAULT_RESERVE		0.1

/* Keys before any section are in [tune]. */
enum section { IN_TUNE, IN_POOL, IN_TENANT, NR_SECTIONS };

enum key {
	KEY_INTERVAL, KEY_PROMETHEUS, KEY_PIN, KEY_RESERVE, KEY_POOL, KEY_CGROUP, KEY_RANGE,
	KEY_VOLUME, KEY_HIT_RATIO, KEY_LATENCY, KEY_PRIORITY, NR_KEYS
};

static const char *const key_names[NR_KEYS] = {
	"interval", "prometheus", "pin", "reserve", "pool", "cgroup", "range",
	"volume", "hit_ratio", "latency", "priority",
};

static const struct {
	const char *word;
	enum key first;
	enum key last;
	const char *keys;
} sections[NR_SECTIONS] = {
	{ "tune", KEY_INTERVAL, KEY_RESERVE, "interval, prometheus, pin and reserve" },
	{ "pool", KEY_PIN, KEY_RESERVE, "pin and reserve" },
	{ "tenant", KEY_POOL, KEY_PRIORITY,
	  "pool, cgroup, range, volume, hit_ratio, latency and priority" },
};

struct reader {
	struct conf *conf;
	unsigned int line;
	enum section section;		/* it is the last of its kind in @conf */
	unsigned int section_line;
	bool had_tune;
	unsigned int key_lines[NR_SECTIONS][NR_KEYS];	/* 0 for a key not yet given */
	struct aclb_refusal refusal;
};

static bool is_list_of_pins(const char *text)
{
	char *copy __autofree = text_of("%s", text), *rest = copy, *item, *key;
	struct aclb_refusal refusal;

	while ((item = next_item(&rest)) && parse_pin(item, &key, &refusal))
		free(key);
	return !item;
}

static bool take_pins(struct pool_conf *pool, char *text, struct aclb_refusal *refusal)
{
	char *item, *key;

	/* Quotes round it all are the list's, unless it is one stream's setting. */
	item = unquote(text);
	if (item != text && !is_list_of_pins(item) && parse_pin(item, &key, refusal)) {
		text_list_take(&pool->pins, key);
		return true;
	}
	for (text = item; (item = next_item(&text));) {
		if (!parse_pin(item, &key, refusal))
			return false;
		text_list_take(&pool->pins, key);
	}
	return true;
}

static bool take_tenant_value(struct tenant_conf *tenant, enum key key, const char *text,
			      struct aclb_refusal *refusal)
{
	switch (key) {
	case KEY_POOL:
		return parse_pool_name(text, &tenant->pool, refusal);
	case KEY_CGROUP:
	case KEY_RANGE:
	case KEY_VOLUME:
		if (tenant->cgroup || tenant->range || tenant->volume)
			return refuse(refusal, "is one too many: a tenant has %s",
				      "a cgroup or a range or a volume");
		if (key == KEY_VOLUME)
			return parse_volume_name(text, &tenant->volume, refusal);
		return key == KEY_CGROUP ? parse_cgroup(text, &tenant->cgroup, refusal) :
					   parse_range(text, &tenant->range, refusal);
	case KEY_HIT_RATIO:
	case KEY_LATENCY:
		if (tenant->objective.value > 0)
			return refuse(refusal, "is one too many: a tenant has one objective");
		tenant->objective.kind = key == KEY_LATENCY ? LATENCY : HIT_RATIO;
		return key == KEY_LATENCY ? parse_latency(text, &tenant->objective.value, refusal) :
					    parse_hit_ratio(text, &tenant->objective.value,
							    refusal);
	default:
		return parse_priority(text, &tenant->priority, refusal);
	}
}

static bool take_value(struct reader *reader, enum key key, char *text,
		       struct aclb_refusal *refusal)
{
	struct conf *conf = reader->conf;
	struct pool_conf *pool = reader->section == IN_POOL ? &conf->pools[conf->nr_pools - 1] :
							      &conf->defaults;

	if (key == KEY_PIN)
		return take_pins(pool, text, refusal);
	/* After a number, a comment needs no space before it. */
	if (key != KEY_PROMETHEUS && key != KEY_POOL && key != KEY_CGROUP && key != KEY_VOLUME)
		text[strcspn(text, "#;")] = '\0';
	text = unquote(text);
	if (!*text)
		return key == KEY_PROMETHEUS || refuse(refusal, "has no value");
	if (key == KEY_PROMETHEUS)
		return parse_url(text, &conf->prometheus, refusal);
	if (key == KEY_INTERVAL)
		return parse_interval(text, &conf->interval, refusal);
	if (key == KEY_RESERVE)
		return parse_reserve(text, &pool->reserve, refusal);
	return take_tenant_value(&conf->tenants[conf->nr_tenants - 1], key, text, refusal);
}

static bool take_key(struct reader *reader, const struct ini_line *line)
{
	unsigned int *lines = reader->key_lines[reader->section];
	int key = match_string(key_names, NR_KEYS, line->word);
	struct aclb_refusal refusal;

	if (key < (int)sections[reader->section].first || key > (int)sections[reader->section].last)
		return refuse(&reader->refusal, "unknown key '%.60s': %s%s%s has %s", line->word,
			      reader->section_line ? "a [" : "the top of the file",
			      reader->section_line ? sections[reader->section].word : "",
			      reader->section_line ? "] section" : "",
			      sections[reader->section].keys);
	if (lines[key])
		return refuse(&reader->refusal, "%s was given already, in line %u", line->word,
			      lines[key]);
	lines[key] = reader->line;
	return take_value(reader, key, line->text, &refusal) ||
	       refuse(&reader->refusal, "%s %.200s", line->word, refusal.text);
}

static bool claim_the_same(const struct tenant_conf *a, const struct tenant_conf *b)
{
	if (a->pool && b->pool && strcmp(a->pool, b->pool) != 0)
		return false;
	return (a->cgroup && b->cgroup && !strcmp(a->cgroup, b->cgroup)) ||
	       (a->volume && b->volume && !strcmp(a->volume, b->volume)) ||
	       (a->range && b->range && ranges_overlap(a->range, b->range));
}

/* With a NULL @pool, only those that are in every pool. */
static size_t tenants_in(const struct conf *conf, const char *pool)
{
	size_t count = 0;

	for (size_t i = 0; i < conf->nr_tenants; i++)
		count += !conf->tenants[i].pool || (pool && !strcmp(conf->tenants[i].pool, pool));
	return count;
}

static bool has_room(const struct conf *conf, const char *pool, struct aclb_refusal *refusal)
{
	if (tenants_in(conf, pool) <= ACLB_MAX_TENANTS)
		return true;
	if (!pool)
		return refuse(refusal, "every pool would have more than %d tenants: %s",
			      ACLB_MAX_TENANTS, "give each tenant its pool");
	return refuse(refusal, "pool '%s' would have more than %d tenants", pool, ACLB_MAX_TENANTS);
}

static bool tenant_fits(const struct conf *conf, const struct tenant_conf *tenant,
			struct aclb_refusal *refusal)
{
	if (!has_room(conf, tenant->pool, refusal))
		return false;
	for (const struct tenant_conf *other = conf->tenants; other < tenant; other++)
		if (!tenant->pool && other->pool && !has_room(conf, other->pool, refusal))
			return false;
	return true;
}

static bool end_section(struct reader *reader)
{
	const unsigned int *lines = reader->key_lines[IN_TENANT];
	const struct tenant_conf *tenant;

	if (reader->section != IN_TENANT)
		return true;
	tenant = &reader->conf->tenants[reader->conf->nr_tenants - 1];
	if (!lines[KEY_HIT_RATIO] && !lines[KEY_LATENCY]) {
		reader->line = reader->section_line;
		return refuse(&reader->refusal, "tenant '%s' needs a hit_ratio or a latency",
			      tenant->name);
	}
	if (!tenant_fits(reader->conf, tenant, &reader->refusal)) {
		reader->line = reader->section_line;
		return false;
	}
	for (const struct tenant_conf *other = reader->conf->tenants; other < tenant; other++) {
		if (!claim_the_same(tenant, other))
			continue;
		reader->line = lines[KEY_CGROUP] ?: lines[KEY_RANGE] ?: lines[KEY_VOLUME];
		return refuse(&reader->refusal, "tenant '%s' has %s already", other->name,
			      tenant->cgroup ? "this cgroup" :
			      tenant->volume ? "this volume" : "some of this range");
	}
	return true;
}

static bool begin_pool(struct conf *conf, const char *text, struct aclb_refusal *refusal)
{
	struct pool_conf *pool;

	conf->pools = grown(conf->pools, conf->nr_pools, sizeof(*pool));
	pool = &conf->pools[conf->nr_pools++];
	pool->reserve = -1;
	return parse_pool_name(text, &pool->name, refusal) &&
	       (conf_of_pool(conf, pool->name) == pool ||
		refuse(refusal, "'%s' has a section already", pool->name));
}

static bool begin_tenant(struct conf *conf, const char *text, struct aclb_refusal *refusal)
{
	struct tenant_conf *tenant;

	conf->tenants = grown(conf->tenants, conf->nr_tenants, sizeof(*tenant));
	tenant = &conf->tenants[conf->nr_tenants++];
	for (const struct tenant_conf *other = conf->tenants; other < tenant; other++)
		if (!strcmp(other->name, text))
			return refuse(refusal, "'%s' has a section already", text);
	return parse_tenant_name(text, &tenant->name, refusal);
}

static bool begin_section(struct reader *reader, const struct ini_line *line)
{
	const char *name = unquote(line->text);
	enum section section = IN_TUNE;
	struct aclb_refusal refusal;

	while (section < NR_SECTIONS && strcmp(line->word, sections[section].word) != 0)
		section++;
	if (section == NR_SECTIONS || (section == IN_TUNE && *name))
		return refuse(&reader->refusal,
			      "unknown section: there are [tune], [pool NAME] and [tenant NAME]");
	reader->section = section;
	reader->section_line = reader->line;
	if (section == IN_TUNE) {
		if (reader->had_tune)
			return refuse(&reader->refusal, "there is a [tune] section already");
		reader->had_tune = true;
		return true;
	}
	memset(reader->key_lines[section], 0, sizeof(reader->key_lines[section]));
	return (section == IN_POOL ? begin_pool : begin_tenant)(reader->conf, name, &refusal) ||
	       refuse(&reader->refusal, "the %s name %.200s", line->word, refusal.text);
}

static bool take_lines(struct reader *reader, char *text)
{
	struct ini_line line;

	for (reader->line = 1; text; reader->line++) {
		if (!ini_split(strsep(&text, "\n"), true, &line, &reader->refusal))
			return false;
		if (line.kind == LINE_KEY && !take_key(reader, &line))
			return false;
		if (line.kind == LINE_SECTION &&
		    (!end_section(reader) || !begin_section(reader, &line)))
			return false;
	}
	return end_section(reader);
}

/* Only now, since [tune] may come last. */
static void inherit(struct pool_conf *pool, const struct pool_conf *defaults)
{
	if (pool->reserve < 0)
		pool->reserve = defaults->reserve;
	for (size_t i = 0; i < defaults->pins.count; i++)
		text_list_add(&pool->pins, "%s", defaults->pins.texts[i]);
}

struct conf *conf_parse(const char *path, const char *bytes, size_t size)
{
	struct conf *conf = allocate(sizeof(*conf));
	struct reader reader = { .conf = conf };
	char *text __autofree = ini_decode(bytes, size, &reader.line, &reader.refusal);
	char *cause __autofree = NULL;
	bool good;

	conf->interval = DEFAULT_INTERVAL;
	conf->defaults.reserve = DEFAULT_RESERVE;
	good = text && take_lines(&reader, text);
	if (good) {
		for (size_t i = 0; i < conf->nr_pools; i++)
			inherit(&conf->pools[i], &conf->defaults);
		return conf;
	}
	cause = as_utf8(reader.refusal.text, false);
	complain("%s:%u: %s", path, reader.line, cause);
	conf_free(conf);
	return NULL;
}

struct conf *conf_read(const char *path, bool required)
{
	char *bytes __autofree = allocate(MAX_FILE_BYTES + 1);
	FILE *file = fopen(path, "re");
	size_t size = file ? fread(bytes, 1, MAX_FILE_BYTES + 1, file) : 0;
	struct conf *conf = NULL;

	if (file ? ferror(file) : required || errno != ENOENT)
		complain("cannot read %s: %s", path, strerror(errno));
	else if (size > MAX_FILE_BYTES)
		complain("cannot read %s: it is larger than %s", path,
			 in_bytes(MAX_FILE_BYTES).text);
	else
		conf = conf_parse(path, bytes, size);
	if (file)
		fclose(file);
	return conf;
}
