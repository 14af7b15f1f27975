/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking a Prometheus server one question, without waiting for it. */
#ifndef ACLB_TUNE_PROMETHEUS_H
#define ACLB_TUNE_PROMETHEUS_H

#include <json-c/json.h>

#include "lib/util/cli.h"

#define PROMETHEUS_MAX_ANSWER_MIB	4

struct question;

/* One of the two is set. */
struct answer {
	struct json_object *samples;	/* an array */
	char *failure;			/* the same text for as long as the cause is the same */
};

/*
 * Send an instant @query to the server whose base is @url.  It has @seconds to answer,
 * but a name server that is down delays the failure until the lookup ends.
 */
struct question *prometheus_ask(const char *url, const char *query, double seconds);

/* NULL until there is one.  It lasts as long as the question. */
const struct answer *prometheus_answer(struct question *question);

/* At any time.  It takes a second at most.  @question may be NULL. */
void prometheus_forget(struct question *question);

/* A string in PromQL, for free(): a regular expression for just these ASCII @texts. */
char *prometheus_any_of(const char *const *texts, size_t count);

/* NULL if the sample lacks it. */
const char *sample_label(struct json_object *sample, const char *name);

/* NaN if the sample lacks it. */
double sample_value(struct json_object *sample);

#endif /* ACLB_TUNE_PROMETHEUS_H */
