// SPDX-License-Identifier: GPL-2.0-only
/* Checking and storing what the operator sets. */

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/sizes.h>

#include "config/config.h"

static const struct aclb_member_config new_member = { .values = ACLB_MEMBER_PARAMS_DEFAULT };

void aclb_config_init(struct aclb_config *config, u64 sectors,
		      unsigned int nr_members)
{
	unsigned int i;

	memset(config, 0, sizeof(*config));
	config->values = aclb_default_settings();
	config->sectors = sectors;
	config->nr_members = nr_members;
	for (i = 0; i < ACLB_MAX_MEMBERS; i++)
		config->members[i] = new_member;
}

void aclb_config_remove_member(struct aclb_config *config, unsigned int member)
{
	for (config->nr_members--; member < config->nr_members; member++)
		config->members[member] = config->members[member + 1];
	config->members[member] = new_member;
}

int aclb_config_parse_member(const struct aclb_config *config, const char *text, size_t length,
			     unsigned int *member, struct aclb_refusal *refusal)
{
	u64 index;

	if (!aclb_parse_number(text, length, &index) || index >= config->nr_members)
		return aclb_refuse(refusal, -EINVAL,
				   "there is no member \"%.*s\": they are numbered 0 to %u",
				   (int)min_t(size_t, length, 40), text, config->nr_members - 1);
	*member = index;
	return 0;
}

/* The settings of the pool, or of one member. */
struct section {
	const struct aclb_setting *settings;
	unsigned int count;
	void *values;
	bool *given;
};

static struct section section_of(struct aclb_config *config,
				 const struct aclb_assignment *assignment)
{
	struct aclb_member_config *member = &config->members[assignment->member];

	if (assignment->scope == ACLB_SCOPE_MEMBER)
		return (struct section){ aclb_member_settings, ACLB_NR_MEMBER_SETTINGS,
					 &member->values, member->given };
	return (struct section){ aclb_pool_settings, ACLB_NR_POOL_SETTINGS,
				 &config->values, config->given };
}

static int assign_setting(struct aclb_config *config, const struct aclb_assignment *assignment,
			  struct aclb_refusal *refusal)
{
	struct section section = section_of(config, assignment);
	const struct aclb_setting *setting;
	unsigned int i = 0;
	u32 value, *field;
	int r;

	while (i < section.count && strcmp(section.settings[i].name, assignment->key))
		i++;
	if (i == section.count)
		return aclb_refuse(refusal, -EINVAL, "unknown %ssetting \"%.40s\"",
				   assignment->scope == ACLB_SCOPE_MEMBER ? "member " : "",
				   assignment->key);

	setting = &section.settings[i];
	r = aclb_setting_parse(setting, assignment->value, &value, refusal);
	if (r)
		return r;
	field = aclb_setting_field(setting, section.values);
	if (setting->type == ACLB_FORMAT_SIZE && config->formatted && value != *field)
		return aclb_refuse(refusal, -EINVAL,
				   "%s was fixed at %u when the pool was formatted", setting->name,
				   *field);
	WRITE_ONCE(*field, value);
	section.given[i] = true;
	return 0;
}

static bool has_control_character(const char *text)
{
	for (; *text; text++)
		if (isascii(*text) && iscntrl(*text))
			return true;
	return false;
}

/* The name becomes a directory in sysfs. */
static int check_name(const char *name, struct aclb_refusal *refusal)
{
	if (!*name || strlen(name) >= ACLB_NAME_BYTES)
		return aclb_refuse(refusal, -EINVAL, "a stream's name must have 1 to %u bytes",
				   ACLB_NAME_BYTES - 1);
	if (strchr(name, '/') || has_control_character(name))
		return aclb_refuse(refusal, -EINVAL,
				   "a stream's name cannot contain / or control characters");
	if (!strcmp(name, ".") || !strcmp(name, "..") ||
	    !strcmp(name, ACLB_OTHER_NAME) || strstarts(name, ACLB_CGROUP_PREFIX))
		return aclb_refuse(refusal, -EINVAL, "the stream name \"%s\" is reserved", name);
	return 0;
}

int aclb_config_check_volume_name(const char *name, struct aclb_refusal *refusal)
{
	if (aclb_volume_name_valid(name))
		return 0;
	return aclb_refuse(refusal, -EINVAL,
			   "a volume's name must have 1 to %u bytes, with no space, control character, /, # or \\, and cannot be -, . or ..",
			   ACLB_VOLUME_NAME_BYTES - 1);
}

static int parse_cgroup(const char *text, struct aclb_tenant *tenant, struct aclb_refusal *refusal)
{
	ssize_t length = strscpy(tenant->cgroup, text, sizeof(tenant->cgroup));

	if (length < 0 || *text != '/' || has_control_character(text))
		return aclb_refuse(refusal, -EINVAL,
				   "cgroup must be a path that begins with / and has at most %u bytes",
				   ACLB_PATH_BYTES - 1);
	while (length > 1 && tenant->cgroup[length - 1] == '/')
		tenant->cgroup[--length] = '\0';
	return 0;
}

static int parse_range(const struct aclb_config *config, const char *text,
		       struct aclb_tenant *tenant, struct aclb_refusal *refusal)
{
	const char *dash = strchr(text, '-');

	if (!config->sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "a range is of the first volume, and this pool has none");
	if (!dash || !aclb_parse_number(text, dash - text, &tenant->first_sector) ||
	    !aclb_parse_number(dash + 1, strlen(dash + 1), &tenant->last_sector) ||
	    tenant->first_sector > tenant->last_sector ||
	    tenant->last_sector >= config->sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "range must be <first>-<last>, in sectors from 0 to %llu, not \"%.40s\"",
				   config->sectors - 1, text);
	return 0;
}

static int parse_volume(const char *text, struct aclb_tenant *tenant, struct aclb_refusal *refusal)
{
	int r = aclb_config_check_volume_name(text, refusal);

	if (!r)
		strscpy(tenant->volume, text, sizeof(tenant->volume));
	return r;
}

static bool overlap(const struct aclb_tenant *a, const struct aclb_tenant *b)
{
	if (!aclb_tenant_is_range(a) || !aclb_tenant_is_range(b))
		return !strcmp(a->cgroup, b->cgroup) && !strcmp(a->volume, b->volume);
	return a->first_sector <= b->last_sector && b->first_sector <= a->last_sector;
}

int aclb_config_find_tenant(const struct aclb_config *config, const char *name)
{
	int i;

	for (i = 0; i < ACLB_MAX_TENANTS; i++)
		if (!strcmp(config->tenants[i].name, name))
			return i;
	return -1;
}

static struct aclb_tenant *find_tenant(struct aclb_config *config, const char *name)
{
	int i = aclb_config_find_tenant(config, name);

	return i < 0 ? NULL : &config->tenants[i];
}

static int assign_partition(struct aclb_config *config, const struct aclb_assignment *assignment,
			    struct aclb_refusal *refusal)
{
	static const struct aclb_setting setting = {
		ACLB_PARTITION_KEY, .type = ACLB_WHOLE, .max = SZ_1G,
	};
	struct aclb_tenant *tenant = find_tenant(config, assignment->stream);

	if (!tenant)
		return aclb_refuse(refusal, -EINVAL,
				   "stream \"%s\" needs a cgroup or a range, or a volume, before a partition",
				   assignment->stream);
	return aclb_setting_parse(&setting, assignment->value, &tenant->partition_mib, refusal);
}

static int assign_tenant(struct aclb_config *config, const struct aclb_assignment *assignment,
			 struct aclb_refusal *refusal)
{
	struct aclb_tenant tenant = {}, *entry;
	unsigned int i;
	int r;

	r = check_name(assignment->stream, refusal);
	if (r)
		return r;
	if (!strcmp(assignment->key, ACLB_PARTITION_KEY))
		return assign_partition(config, assignment, refusal);
	strscpy(tenant.name, assignment->stream, sizeof(tenant.name));

	if (!strcmp(assignment->key, "cgroup"))
		r = parse_cgroup(assignment->value, &tenant, refusal);
	else if (!strcmp(assignment->key, "range"))
		r = parse_range(config, assignment->value, &tenant, refusal);
	else if (!strcmp(assignment->key, "volume"))
		r = parse_volume(assignment->value, &tenant, refusal);
	else
		r = aclb_refuse(refusal, -EINVAL,
				"unknown stream setting \"%.40s\": there are cgroup, range, volume and %s",
				assignment->key, ACLB_PARTITION_KEY);
	if (r)
		return r;

	entry = find_tenant(config, tenant.name) ?: find_tenant(config, "");
	if (!entry)
		return aclb_refuse(refusal, -ENOSPC, "there can be at most %u named streams",
				   ACLB_MAX_TENANTS);
	for (i = 0; i < ACLB_MAX_TENANTS; i++) {
		const struct aclb_tenant *other = &config->tenants[i];

		if (other != entry && *other->name && overlap(other, &tenant))
			return aclb_refuse(refusal, -EINVAL,
					   "the %s overlaps that of stream \"%s\"", assignment->key,
					   other->name);
	}
	tenant.partition_mib = entry->partition_mib;
	*entry = tenant;
	return 0;
}

int aclb_config_assign(struct aclb_config *config, const struct aclb_assignment *assignment,
		       struct aclb_refusal *refusal)
{
	if (assignment->scope == ACLB_SCOPE_MEMBER && assignment->member >= config->nr_members)
		return aclb_refuse(refusal, -ENODEV, "member %u has left", assignment->member);
	if (assignment->scope == ACLB_SCOPE_STREAM)
		return assign_tenant(config, assignment, refusal);
	return assign_setting(config, assignment, refusal);
}

int aclb_config_assign_option(struct aclb_config *config, const char *key, const char *value,
			      struct aclb_refusal *refusal)
{
	struct aclb_assignment assignment = {
		.scope = ACLB_SCOPE_POOL, .key = key, .value = value,
	};
	const char *first_dot = strchr(key, '.'), *last_dot = strrchr(key, '.');
	char name[ACLB_NAME_BYTES + 1];	/* room to see that it is too long */
	size_t length = last_dot - first_dot - 1;
	int r;

	if (first_dot != last_dot && strstarts(key, "member.")) {
		r = aclb_config_parse_member(config, first_dot + 1, length, &assignment.member,
					     refusal);
		if (r)
			return r;
		assignment.scope = ACLB_SCOPE_MEMBER;
		assignment.key = last_dot + 1;
	} else if (first_dot != last_dot && strstarts(key, "stream.")) {
		strscpy(name, first_dot + 1, min(length + 1, sizeof(name)));
		assignment.scope = ACLB_SCOPE_STREAM;
		assignment.stream = name;
		assignment.key = last_dot + 1;
	}
	return aclb_config_assign(config, &assignment, refusal);
}

int aclb_config_remove_stream(struct aclb_config *config, const char *name,
			      struct aclb_refusal *refusal)
{
	struct aclb_tenant *tenant = *name ? find_tenant(config, name) : NULL;

	if (!tenant)
		return aclb_refuse(refusal, -EINVAL, "there is no named stream \"%.64s\"", name);
	memset(tenant, 0, sizeof(*tenant));
	return 0;
}

static void visit_section(struct aclb_config *config,
			  struct aclb_assignment assignment,
			  void (*visit)(const struct aclb_assignment *, void *),
			  void *context)
{
	struct section section = section_of(config, &assignment);
	char value[ACLB_VALUE_BYTES];
	unsigned int i;

	for (i = 0; i < section.count; i++) {
		const struct aclb_setting *setting = &section.settings[i];

		if (!section.given[i])
			continue;
		aclb_setting_format(setting, *aclb_setting_field(setting, section.values),
				    value);
		assignment.key = setting->name;
		assignment.value = value;
		visit(&assignment, context);
	}
}

void aclb_config_for_each(struct aclb_config *config,
			  void (*visit)(const struct aclb_assignment *assignment,
					void *context),
			  void *context)
{
	struct aclb_assignment assignment = { .scope = ACLB_SCOPE_POOL };
	char text[48];
	unsigned int i;

	visit_section(config, assignment, visit, context);

	assignment.scope = ACLB_SCOPE_MEMBER;
	for (i = 0; i < config->nr_members; i++) {
		assignment.member = i;
		visit_section(config, assignment, visit, context);
	}

	assignment.scope = ACLB_SCOPE_STREAM;
	for (i = 0; i < ACLB_MAX_TENANTS; i++) {
		const struct aclb_tenant *tenant = &config->tenants[i];

		if (!*tenant->name)
			continue;
		scnprintf(text, sizeof(text), "%llu-%llu", tenant->first_sector,
			  tenant->last_sector);
		assignment.stream = tenant->name;
		assignment.key = *tenant->cgroup ? "cgroup" : *tenant->volume ? "volume" : "range";
		assignment.value = *tenant->cgroup ? tenant->cgroup :
				   *tenant->volume ? tenant->volume : text;
		visit(&assignment, context);

		if (!tenant->partition_mib)
			continue;
		scnprintf(text, sizeof(text), "%u", tenant->partition_mib);
		assignment.key = ACLB_PARTITION_KEY;
		assignment.value = text;
		visit(&assignment, context);
	}
}
