// SPDX-License-Identifier: GPL-2.0-only
/* The daemon's settings: showing and freeing them. */

#include "conf.h"

static void free_pool(struct pool_conf *pool)
{
	text_list_clear(&pool->pins);
	free(pool->name);
}

void conf_free(struct conf *conf)
{
	if (!conf)
		return;
	for (size_t i = 0; i < conf->nr_tenants; i++) {
		free(conf->tenants[i].name);
		free(conf->tenants[i].pool);
		free(conf->tenants[i].cgroup);
		free(conf->tenants[i].range);
		free(conf->tenants[i].volume);
	}
	for (size_t i = 0; i < conf->nr_pools; i++)
		free_pool(&conf->pools[i]);
	free_pool(&conf->defaults);
	free(conf->tenants);
	free(conf->pools);
	free(conf->prometheus);
	free(conf);
}

const struct pool_conf *conf_of_pool(const struct conf *conf, const char *name)
{
	for (size_t i = 0; i < conf->nr_pools; i++)
		if (!strcmp(conf->pools[i].name, name))
			return &conf->pools[i];
	return &conf->defaults;
}

static void print_text(FILE *out, const char *key, const char *text)
{
	if (text)
		fprintf(out, "  %-10s %s\n", key, text);
}

/* Not its user and password, since a reload prints this into the journal. */
static void print_url(FILE *out, const char *url)
{
	const char *host = strchr(url, ':') + strlen("://");
	const char *at = memrchr(host, '@', strcspn(host, "/"));

	fprintf(out, "  prometheus %.*s%s%s\n", (int)(host - url), url, at ? "..." : "",
		at ?: host);
}

static void print_pool(FILE *out, const struct pool_conf *pool)
{
	fprintf(out, "  reserve    %g%%\n", 100 * pool->reserve);
	for (size_t i = 0; i < pool->pins.count; i++)
		print_text(out, "pin", pool->pins.texts[i]);
}

static void print_tenant(FILE *out, const struct tenant_conf *tenant)
{
	fprintf(out, "tenant %s\n", tenant->name);
	print_text(out, "pool", tenant->pool);
	print_text(out, "cgroup", tenant->cgroup);
	print_text(out, "range", tenant->range);
	print_text(out, "volume", tenant->volume);
	if (tenant->objective.kind == LATENCY)
		fprintf(out, "  latency    %gms\n", MSEC_PER_SEC * tenant->objective.value);
	else
		fprintf(out, "  hit_ratio  %g%%\n", 100 * tenant->objective.value);
	fprintf(out, "  priority   %d\n", tenant->priority);
}

void conf_print(const struct conf *conf, FILE *out)
{
	fprintf(out, "tune\n  interval   %gs\n", conf->interval);
	if (conf->prometheus)
		print_url(out, conf->prometheus);
	print_pool(out, &conf->defaults);
	for (size_t i = 0; i < conf->nr_pools; i++) {
		fprintf(out, "pool %s\n", conf->pools[i].name);
		print_pool(out, &conf->pools[i]);
	}
	for (size_t i = 0; i < conf->nr_tenants; i++)
		print_tenant(out, &conf->tenants[i]);
}
