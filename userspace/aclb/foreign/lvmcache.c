// SPDX-License-Identifier: GPL-2.0-only
/* The metadata has a cache's mode, but not its dirty data, so one that writes back is dirty. */

#include <libdevmapper.h>

#include "aclb/view/problems.h"
#include "lvm_metadata.h"
#include "lvmcache.h"

#define for_each_child(node, parent) \
	for (const struct dm_config_node *(node) = first_child(parent); (node); \
	     (node) = (node)->sib)

/* The keys by which a segment names the volumes that it is made of. */
static const char *const part_keys[] = {
	"stripes", "raids", "raid0_lvs", "mirrors", "origin", "pool", "data", "metadata",
	"meta_dev", "cache_pool", "writecache",
};

struct group {
	const char *name;
	const struct dm_config_node *volumes;
	const char *physical;		/* what the segments call the device in question */
};

static const struct dm_config_node *first_child(const struct dm_config_node *parent)
{
	return parent ? parent->child : NULL;
}

static const struct dm_config_node *child(const struct dm_config_node *parent, const char *key)
{
	for_each_child(node, parent)
		if (!strcmp(node->key, key))
			return node;
	return NULL;
}

/* Empty if there is none. */
static const char *string_at(const struct dm_config_node *parent, const char *key)
{
	const struct dm_config_node *node = child(parent, key);

	return node && node->v && node->v->type == DM_CFG_STRING ? node->v->v.str : "";
}

static bool is_same_id(const char *dashed, const char *id)
{
	size_t length = 0;

	for (; *dashed; dashed++)
		if (*dashed != '-' && (length == LVM_ID_BYTES || *dashed != id[length++]))
			return false;
	return length == LVM_ID_BYTES;
}

static bool find_group(struct group *group, const struct dm_config_tree *tree, const char *id)
{
	for (const struct dm_config_node *top = tree->root; top; top = top->sib) {
		for_each_child(physical, child(top, "physical_volumes")) {
			if (!is_same_id(string_at(physical, "id"), id))
				continue;
			*group = (struct group){ top->key, child(top, "logical_volumes"),
						 physical->key };
			return true;
		}
	}
	return false;
}

static void add_names(struct text_list *names, const struct dm_config_node *list)
{
	if (!list)
		return;
	for (const struct dm_config_value *value = list->v; value; value = value->next)
		if (value->type == DM_CFG_STRING && !text_list_has(names, value->v.str))
			text_list_add(names, "%s", value->v.str);
}

static bool lies_on_device(const struct group *group, const char *volume)
{
	struct text_list parts __cleanup(text_list_clear) = {};

	text_list_add(&parts, "%s", volume);
	for (size_t i = 0; i < parts.count; i++)
		for_each_child(segment, child(group->volumes, parts.texts[i]))
			for (size_t key = 0; key < ARRAY_SIZE(part_keys); key++)
				add_names(&parts, child(segment, part_keys[key]));
	return text_list_has(&parts, group->physical);
}

/* Flags may follow it, each after a plus. */
static bool has_type(const struct dm_config_node *segment, const char *type)
{
	const char *text = string_at(segment, "type");

	return strcspn(text, "+") == strlen(type) && starts_with(text, type);
}

/* A cachevol's mode is in the cached volume's segment, and a cache pool's in its own. */
static bool writes_back(const struct group *group, const struct dm_config_node *segment)
{
	const struct dm_config_node *pool = child(group->volumes, string_at(segment, "cache_pool"));
	const char *mode = string_at(segment, "cache_mode");

	if (!*mode)
		mode = string_at(child(pool, "segment1"), "cache_mode");
	return strcmp(mode, "writethrough") != 0 && strcmp(mode, "passthrough") != 0;
}

static void look_at_volume(struct warnings *warnings, const char *name, const struct group *group,
			   const struct dm_config_node *volume)
{
	const struct dm_config_node *segment = child(volume, "segment1");
	bool writecache = has_type(segment, "writecache"), dirty;

	if ((!writecache && !has_type(segment, "cache")) || !lies_on_device(group, volume->key))
		return;
	dirty = writes_back(group, segment);
	warnings_add(warnings, dirty ? RISK_DIRTY : RISK_FORCEABLE,
		     text_of("%s holds %s%s/%s, whose %s %s", name,
			     lies_on_device(group, string_at(segment, "origin")) ? "" :
			     "the cache of ", name_for_shell(group->name),
			     name_for_shell(volume->key), writecache ? "dm-writecache" : "lvmcache",
			     dirty ? "may have dirty data" : "has no dirty data"),
		     lvmcache_step(group->name, volume->key));
}

void lvmcache_find(struct warnings *warnings, const struct area *area)
{
	struct lvm_metadata metadata __cleanup(lvm_metadata_free) = {};
	struct dm_config_tree *tree;
	struct group group;

	if (!lvm_metadata_read(&metadata, area))
		return;
	tree = metadata.text ? dm_config_from_string(metadata.text) : NULL;
	if (tree && find_group(&group, tree, metadata.id)) {
		for_each_child(volume, group.volumes)
			look_at_volume(warnings, area->name, &group, volume);
	} else {
		warnings_add(warnings, RISK_NONE,
			     text_of("%s is an LVM physical volume with no readable metadata, %s",
				     area->name, "and could be a part of a cache with dirty data"),
			     text_of("look for a cache on it with 'lvs --all -o +devices'"));
	}
	if (tree)
		dm_config_destroy(tree);
}

char *lvmcache_step(const char *group, const char *volume)
{
	return text_of("run 'lvconvert --uncache %s/%s'", name_for_shell(group),
		       name_for_shell(volume));
}
