// SPDX-License-Identifier: GPL-2.0-only
/* Changing a pool, and noticing when the operator has done so first. */

#include <stdarg.h>

#include "lib/pool/running.h"
#include "lib/util/user_text.h"
#include "steer.h"

/* A setting that a duty has asked about. */
struct watched {
	struct watched *next;
	char *key;
	char *value;		/* as last seen or set; NULL if there was none */
	char *proposed;		/* by a dry run, which says so only once */
	bool taken;		/* by someone else */
};

void steer_log(const struct steered *pool, const char *format, ...)
{
	char *what __autofree = NULL, *line __autofree = NULL, *text __autofree = NULL;
	va_list args;

	va_start(args, format);
	what = text_of_list(format, args);
	va_end(args);
	line = text_of("%s: %s", pool->running.name, what);
	text = as_utf8(line, false);
	puts(text);
	fflush(stdout);
}

static struct watched *watch(struct steered *pool, const char *key)
{
	char *value = key_read(&pool->running, key);
	struct watched *watched = pool->watched;

	while (watched && strcmp(watched->key, key) != 0)
		watched = watched->next;
	if (!watched) {
		watched = allocate(sizeof(*watched));
		watched->key = text_of("%s", key);
		watched->next = pool->watched;
		pool->watched = watched;
	}
	/* Suspended, the pool shows nothing; that must not hide a change. */
	if (!value)
		return watched;

	if (watched->value && strcmp(watched->value, value) != 0 && !watched->taken) {
		watched->taken = true;
		steer_log(pool, "%s was set to %s by someone else: leaving it alone until a reload",
			  key, value);
	}
	free(watched->value);
	watched->value = value;
	return watched;
}

bool steer_is_pinned(const struct steered *pool, const char *key)
{
	return text_list_has(&pool->options->pins, key);
}

bool steer_is_free(struct steered *pool, const char *key)
{
	return !steer_is_pinned(pool, key) && !watch(pool, key)->taken;
}

static void log_change(const struct steered *pool, const struct watched *watched,
		       const char *value, const char *reason)
{
	bool had = watched->value && *watched->value;

	steer_log(pool, "%s %s%s%s to %s: %s", pool->dry_run ? "would set" : "set", watched->key,
		  had ? " from " : "", had ? watched->value : "", value, reason);
}

static bool change(struct steered *pool, struct watched *watched, const char *value,
		   const char *reason)
{
	if (pool->dry_run) {
		if (!watched->proposed || strcmp(watched->proposed, value) != 0)
			log_change(pool, watched, value, reason);
		free(watched->proposed);
		watched->proposed = text_of("%s", value);
		return false;
	}
	if (!key_assign(&pool->running, watched->key, value))
		return false;
	log_change(pool, watched, value, reason);
	free(watched->value);
	/* The module may spell it differently. */
	watched->value = key_read(&pool->running, watched->key);
	return true;
}

bool steer_set(struct steered *pool, const char *key, const char *value, const char *reason, ...)
{
	struct watched *watched;
	char *current __autofree = key_read(&pool->running, key), *text __autofree = NULL;
	bool done = current && !strcmp(current, value);
	va_list args;

	if (!steer_is_free(pool, key) || done)
		return done;
	watched = watch(pool, key);
	va_start(args, reason);
	text = text_of_list(reason, args);
	va_end(args);
	return change(pool, watched, value, text);
}

bool steer_message(struct steered *pool, const char *message, const char *reason)
{
	if (!pool->dry_run && !mapping_message(pool->running.name, "%s", message))
		return false;
	if (reason)
		steer_log(pool, "%s '%s': %s", pool->dry_run ? "would send" : "sent", message,
			  reason);
	return !pool->dry_run;
}

bool steer_member(struct steered *pool, dev_t device, const char *words, const char *reason)
{
	struct running fresh __cleanup(running_close) = {};
	char *message __autofree = NULL;

	running_find(&fresh, pool->running.name);
	for (unsigned int i = 0; i < fresh.table.nr_members && device && !message; i++)
		if (fresh.table.members[i] == device)
			message = text_of("member %u %s", i, words);
	return message && steer_message(pool, message, reason);
}

void steer_forget(struct steered *pool)
{
	while (pool->watched) {
		struct watched *watched = pool->watched;

		pool->watched = watched->next;
		free(watched->proposed);
		free(watched->value);
		free(watched->key);
		free(watched);
	}
}
