// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each question has a thread, which touches nothing but that question, so that a slow
 * server costs the daemon's other duties nothing.  A failure quotes neither the URL,
 * which may hold a password, nor the server.
 *
 * Looking up a name cannot be interrupted.  The thread waits for that even after the
 * timeout, so that lookups do not pile up, and frees the question if it is forgotten by then.
 */

#include <ctype.h>
#include <curl/curl.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

#include "prometheus.h"

#define MAX_ANSWER_BYTES	((size_t)PROMETHEUS_MAX_ANSWER_MIB << 20)
#define MAX_CONTAINERS		(MAX_ANSWER_BYTES / 40)
#define HTTP_OK			200

/* A thread that is not looking up a name ends well within this. */
#define JOIN_SECONDS		1

struct question {
	CURLM *multi;
	CURL *curl;
	CURLU *url;
	pthread_t thread;
	bool has_thread;
	atomic_uint owners;	/* the asker and the thread */
	atomic_bool forgotten;
	atomic_bool answered;	/* until then, the rest is the thread's */
	char *body;
	size_t body_bytes;
	struct answer answer;
};

static struct json_object *field(struct json_object *object, const char *key, json_type type)
{
	struct json_object *value = json_object_object_get(object, key);

	return json_object_is_type(value, type) ? value : NULL;
}

static bool says(struct json_object *object, const char *key, const char *text)
{
	struct json_object *value = field(object, key, json_type_string);

	return value && !strcmp(json_object_get_string(value), text);
}

const char *sample_label(struct json_object *sample, const char *name)
{
	return json_object_get_string(field(field(sample, "metric", json_type_object), name,
					    json_type_string));
}

double sample_value(struct json_object *sample)
{
	struct json_object *pair = field(sample, "value", json_type_array);
	const char *text = pair ? json_object_get_string(json_object_array_get_idx(pair, 1)) : NULL;
	double value;
	char *end;

	if (!text || !*text)
		return NAN;
	value = strtod(text, &end);
	return *end ? NAN : value;
}

/* "{}" takes json-c most of a KiB, so a small answer could be a huge one in memory. */
static bool is_too_dense(const char *body)
{
	size_t containers = 0;

	for (; *body; body++)
		containers += *body == '{' || *body == '[';
	return containers > MAX_CONTAINERS;
}

static struct answer parse(const char *body)
{
	struct json_object *whole = is_too_dense(body) ? NULL : json_tokener_parse(body);
	struct json_object *data = field(whole, "data", json_type_object);
	struct answer answer = {};

	if (says(whole, "status", "success") && says(data, "resultType", "vector"))
		answer.samples = json_object_get(field(data, "result", json_type_array));
	if (!answer.samples)
		answer.failure = text_of("its answer is not the result of a query");
	json_object_put(whole);
	return answer;
}

static size_t receive(char *data, size_t size, size_t count, void *context)
{
	struct question *question = context;
	size_t bytes = size * count;

	if (bytes > MAX_ANSWER_BYTES - question->body_bytes)
		return 0;
	memcpy(question->body + question->body_bytes, data, bytes);
	question->body_bytes += bytes;
	return bytes;
}

static void let_go(struct question *question)
{
	if (--question->owners)
		return;
	curl_easy_cleanup(question->curl);
	curl_multi_cleanup(question->multi);
	curl_url_cleanup(question->url);
	json_object_put(question->answer.samples);
	free(question->answer.failure);
	free(question->body);
	free(question);
}

/* Returns libcurl's code. */
static int transfer(struct question *question)
{
	int count;

	while (!question->forgotten && !curl_multi_perform(question->multi, &count)) {
		__auto_type done = curl_multi_info_read(question->multi, &count);

		if (done)
			return done->data.result;
		if (curl_multi_poll(question->multi, NULL, 0, MSEC_PER_SEC, NULL))
			break;
	}
	return CURLE_ABORTED_BY_CALLBACK;
}

static void *await_answer(void *context)
{
	struct question *question = context;
	struct answer *answer = &question->answer;
	int result = transfer(question);
	long status = 0;

	curl_easy_getinfo(question->curl, CURLINFO_RESPONSE_CODE, &status);
	if (result == CURLE_WRITE_ERROR)
		answer->failure = text_of("its answer is over %d MiB", PROMETHEUS_MAX_ANSWER_MIB);
	else if (result)
		answer->failure = text_of("%s", curl_easy_strerror(result));
	else if (status != HTTP_OK)
		answer->failure = text_of("it answers with HTTP status %ld", status);
	else
		*answer = parse(question->body);
	curl_multi_remove_handle(question->multi, question->curl);
	question->answered = true;
	let_go(question);
	return NULL;
}

static bool start_thread(struct question *question)
{
	question->owners++;
	question->has_thread = !pthread_create(&question->thread, NULL, await_answer, question);
	if (!question->has_thread)
		question->owners--;
	return question->has_thread;
}

static bool has_web_scheme(const char *url)
{
	return !strncasecmp(url, "http://", strlen("http://")) ||
	       !strncasecmp(url, "https://", strlen("https://"));
}

/* The server may be under a path of a proxy's. */
static bool locate(CURLU *url, const char *base)
{
	char *prefix, *path __autofree = NULL;
	int length;
	bool done;

	if (!has_web_scheme(base) || curl_url_set(url, CURLUPART_URL, base, 0) ||
	    curl_url_get(url, CURLUPART_PATH, &prefix, 0))
		return false;
	length = (int)strlen(prefix);
	while (length && prefix[length - 1] == '/')
		length--;
	path = text_of("%.*s/api/v1/query", length, prefix);
	done = !curl_url_set(url, CURLUPART_PATH, path, 0);
	curl_free(prefix);
	return done;
}

/* By POST, since the names of 64 SSDs are too long for a URL.  No redirect is followed. */
static bool prepare(struct question *question, const char *query, double seconds)
{
	CURL *curl = question->curl;
	char *escaped = curl_easy_escape(curl, query, 0), *form __autofree = NULL;
	bool done;

	if (!escaped)
		return false;
	form = text_of("query=%s", escaped);
	done = !curl_easy_setopt(curl, CURLOPT_CURLU, question->url) &&
	       !curl_easy_setopt(curl, CURLOPT_COPYPOSTFIELDS, form) &&
	       !curl_easy_setopt(curl, CURLOPT_USERAGENT, "aclb/" ACLB_VERSION) &&
	       !curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) &&
	       !curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)ceil(seconds * MSEC_PER_SEC)) &&
	       !curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive) &&
	       !curl_easy_setopt(curl, CURLOPT_WRITEDATA, question) &&
	       !curl_multi_add_handle(question->multi, curl);
	curl_free(escaped);
	return done;
}

struct question *prometheus_ask(const char *url, const char *query, double seconds)
{
	struct question *question = allocate(sizeof(*question));

	question->owners = 1;
	question->curl = curl_easy_init();
	question->multi = curl_multi_init();
	question->url = curl_url();
	question->body = allocate(MAX_ANSWER_BYTES + 1);
	if (question->url && !locate(question->url, url))
		question->answer.failure = text_of("its address is not an http or https URL");
	else if (!question->url || !question->curl || !question->multi ||
		 !prepare(question, query, seconds) || !start_thread(question))
		question->answer.failure = text_of("cannot start a request");
	return question;
}

const struct answer *prometheus_answer(struct question *question)
{
	return !question->has_thread || question->answered ? &question->answer : NULL;
}

void prometheus_forget(struct question *question)
{
	if (!question)
		return;
	if (question->has_thread) {
		struct timespec deadline;

		question->forgotten = true;
		curl_multi_wakeup(question->multi);
		clock_gettime(CLOCK_MONOTONIC, &deadline);
		deadline.tv_sec += JOIN_SECONDS;
		if (pthread_clockjoin_np(question->thread, NULL, CLOCK_MONOTONIC, &deadline))
			pthread_detach(question->thread);
	}
	let_go(question);
}

/* Within backquotes PromQL has no escapes, so these are the regular expression's own. */
char *prometheus_any_of(const char *const *texts, size_t count)
{
	size_t room = sizeof("``");
	char *string, *out;

	for (size_t i = 0; i < count; i++)
		room += strlen("\\xff") * strlen(texts[i]) + 1;
	string = allocate(room);
	out = stpcpy(string, "`");
	for (size_t i = 0; i < count; i++) {
		if (i)
			*out++ = '|';
		for (const unsigned char *byte = (const unsigned char *)texts[i]; *byte; byte++)
			out += sprintf(out, isascii(*byte) && isalnum(*byte) ? "%c" : "\\x%02x",
				       *byte);
	}
	*out = '`';
	return string;
}
