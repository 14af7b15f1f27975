// SPDX-License-Identifier: GPL-2.0-only
/* The Prometheus client.  It does not wait, so each case plays the server, on loopback. */
#include <arpa/inet.h>
#include <glob.h>
#include <netdb.h>
#include <poll.h>
#include <stdatomic.h>
#include <unistd.h>

#include "harness.h"
#include "tune/prometheus.h"

/* Only a failing case waits this long. */
#define PATIENCE_SECONDS	60

#define VECTOR		"{\"status\":\"success\",\"data\":{\"resultType\":\"vector\",\"result\":"
#define GOOD		VECTOR "[{\"metric\":{\"ssd\":\"x\"},\"value\":[1.5,\"2e3\"]}]}}"
#define NOT_A_RESULT	"its answer is not the result of a query"

static int listener = -1;
static unsigned int port;
static char request[4096];

static void open_port(void)
{
	struct sockaddr_in address = { AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	socklen_t size = sizeof(address);

	setenv("no_proxy", "*", 1);
	close(listener);
	listener = socket(AF_INET, SOCK_STREAM, 0);
	if (bind(listener, &address, size) || getsockname(listener, &address, &size))
		die("cannot open a port");
	port = ntohs(address.sin_port);
}

static void start_server(void)
{
	open_port();
	EXPECT(!listen(listener, 8));
}

static struct question *ask(const char *scheme, const char *path, double seconds)
{
	char *url = text_of("%s127.0.0.1:%u%s", scheme, port, path);
	struct question *question = prometheus_ask(url, "a&b=c+ end", seconds);

	free(url);
	return question;
}

static bool is_readable(int fd, int seconds)
{
	return poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, seconds * MSEC_PER_SEC) == 1;
}

static int take_request(void)
{
	int fd = is_readable(listener, PATIENCE_SECONDS) ? accept(listener, NULL, NULL) : -1;
	ssize_t length = 0, got = 1;

	memset(request, 0, sizeof(request));
	while (got > 0 && !strstr(request, "end")) {
		got = read(fd, request + length, sizeof(request) - 1 - length);
		length += got;
	}
	return fd;
}

static void send_text(int fd, const char *text)
{
	send(fd, text, strlen(text), MSG_NOSIGNAL);
}

static void serve(const char *status, const char *body)
{
	char *reply = text_of("HTTP/1.0 %s\r\n\r\n%s", status, body);
	int fd = take_request();

	send_text(fd, reply);
	close(fd);
	free(reply);
}

static const struct answer *await(struct question *question)
{
	while (!prometheus_answer(question))
		usleep(1000);
	return prometheus_answer(question);
}

static bool fails_with(struct question *question, const char *cause)
{
	const struct answer *answer = await(question);
	bool right = !answer->samples && answer->failure && strcasestr(answer->failure, cause);

	if (!right)
		printf("# the failure: %s\n", answer->failure ?: "none");
	prometheus_forget(question);
	return right;
}

static bool is_refused(const char *status, const char *body, const char *cause)
{
	struct question *question = ask("http://", "", PATIENCE_SECONDS);

	serve(status, body);
	return fails_with(question, cause);
}

static void a_query_is_posted_and_its_samples_are_read(void)
{
	struct question *question;
	struct json_object *sample;

	start_server();
	question = ask("HTTP://", "/under/", PATIENCE_SECONDS);
	EXPECT(!prometheus_answer(question));
	serve("200 OK", GOOD);
	EXPECT(strstr(request, "POST /under/api/v1/query HTTP") == request);
	EXPECT(strstr(request, "\r\n\r\nquery=a%26b%3Dc%2B%20end"));
	sample = json_object_array_get_idx(await(question)->samples, 0);
	EXPECT(!strcmp(sample_label(sample, "ssd"), "x"));
	EXPECT(!sample_label(sample, "uuid"));
	EXPECT_EQ(sample_value(sample), 2000);
	prometheus_forget(question);
}

static void a_server_that_is_down_fails(void)
{
	open_port();
	EXPECT(fails_with(ask("http://", "", PATIENCE_SECONDS), "connect"));
}

static void a_slow_server_is_given_up(void)
{
	struct question *question;
	double start;
	int fd;

	start_server();
	EXPECT(fails_with(ask("http://", "", 0.05), "timeout"));

	start_server();
	question = ask("http://", "", PATIENCE_SECONDS);
	fd = take_request();
	send_text(fd, "HTTP/1.0 200 OK\r\n\r\n" VECTOR);
	EXPECT(!prometheus_answer(question));
	start = now();
	prometheus_forget(question);
	EXPECT(now() - start < PATIENCE_SECONDS / 2.0);
	close(fd);
}

static atomic_bool name_server_hangs;
static atomic_uint lookups;

/* This stands in for the C library's, so that no name server is asked. */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
		struct addrinfo **result)
{
	double end = now() + PATIENCE_SECONDS;

	(void)name;
	(void)service;
	(void)hints;
	(void)result;
	lookups++;
	while (name_server_hangs && now() < end)
		usleep(1000);
	return EAI_AGAIN;
}

static size_t threads_and_files(void)
{
	glob_t found = {};
	size_t count;

	EXPECT(!glob("/proc/self/{task,fd}/*", GLOB_BRACE, NULL, &found));
	count = found.gl_pathc;
	globfree(&found);
	return count;
}

/* As the daemon does, ask again after each answer. */
static void a_hung_name_server_leaves_nothing_behind(void)
{
	size_t before = threads_and_files();
	struct question *question = NULL;
	double start = now();

	name_server_hangs = true;
	while (now() - start < (lookups ? 1 : PATIENCE_SECONDS)) {
		if (!question || (lookups && prometheus_answer(question))) {
			prometheus_forget(question);
			question = prometheus_ask("http://prometheus.invalid", "up", 0.1);
		}
		usleep(1000);
	}
	EXPECT_EQ(lookups, 1);
	prometheus_forget(question);
	EXPECT(now() - start < PATIENCE_SECONDS / 2.0);

	name_server_hangs = false;
	while (threads_and_files() > before && now() - start < PATIENCE_SECONDS)
		usleep(1000);
	EXPECT(threads_and_files() <= before);
}

static void wrong_answers_fail(void)
{
	static const char *const bodies[] = {
		"", "<html>", "null", "[]", VECTOR "[", VECTOR "7}}",
		"{\"status\":\"error\",\"data\":{\"resultType\":\"vector\",\"result\":[]}}",
		"{\"status\":\"success\",\"data\":{\"resultType\":\"scalar\",\"result\":[1,\"1\"]}}",
	};

	start_server();
	for (size_t i = 0; i < ARRAY_SIZE(bodies); i++)
		EXPECT(is_refused("200 OK", bodies[i], NOT_A_RESULT));
	EXPECT(is_refused("503 Busy", GOOD, "HTTP status 503"));
	EXPECT(is_refused("200 OK\r\nContent-Length: 9999", GOOD, "partial"));
}

static void huge_answers_fail(void)
{
	char *body = text_of("%*s", (PROMETHEUS_MAX_ANSWER_MIB << 20) + 1, GOOD);
	char *dense = allocate(1 << 20), *out = stpcpy(dense, VECTOR "[{}");

	for (int i = 0; i < 200000; i++)
		out = stpcpy(out, ",{}");
	stpcpy(out, "]}}");
	start_server();
	EXPECT(is_refused("200 OK", body, "is over 4 MiB"));
	EXPECT(is_refused("200 OK", dense, NOT_A_RESULT));
	free(dense);
	free(body);
}

static void only_the_given_web_server_is_asked(void)
{
	static const char *const schemes[] = { "http://", "ftp://", "gopher://", "" };

	start_server();
	for (size_t i = 0; i < ARRAY_SIZE(schemes); i++) {
		char *moved = text_of("307 Moved\r\nLocation: %s127.0.0.1:%u/", schemes[i], port);

		EXPECT(is_refused(moved, "", "HTTP status 307"));
		if (i)
			EXPECT(fails_with(ask(schemes[i], "", 1), "not an http or https URL"));
		EXPECT(!is_readable(listener, 0));
		free(moved);
	}
}

static void names_cannot_alter_a_query(void)
{
	static const char *const names[] = { "naa.5", "`}or{a=\"|.*\\\n" };
	char *string = prometheus_any_of(names, ARRAY_SIZE(names));

	EXPECT(!strcmp(string,
		       "`naa\\x2e5|\\x60\\x7dor\\x7ba\\x3d\\x22\\x7c\\x2e\\x2a\\x5c\\x0a`"));
	free(string);
}

RUN_TESTS(TEST(a_query_is_posted_and_its_samples_are_read),
	  TEST(a_server_that_is_down_fails),
	  TEST(a_slow_server_is_given_up),
	  TEST(a_hung_name_server_leaves_nothing_behind),
	  TEST(wrong_answers_fail),
	  TEST(huge_answers_fail),
	  TEST(only_the_given_web_server_is_asked),
	  TEST(names_cannot_alter_a_query))
