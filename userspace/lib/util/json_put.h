/* SPDX-License-Identifier: GPL-2.0-only */
/* Building a JSON document.  All of these die if there is no memory. */
#ifndef ACLB_LIB_UTIL_JSON_PUT_H
#define ACLB_LIB_UTIL_JSON_PUT_H

#include <json-c/json.h>

#include "cli.h"

/* Both return @value.  The first checks what a json_object_new_*() returned. */
struct json_object *made(struct json_object *value);
json_object *put(json_object *object, const char *key, json_object *value);

/* These three return what they have added, which is empty. */
json_object *put_object(json_object *object, const char *key);
json_object *put_array(json_object *object, const char *key);
json_object *append_object(json_object *array);

/* Any bytes will do.  None, or NULL, gives null. */
void put_text(json_object *object, const char *key, const char *bytes);
void put_number(json_object *object, const char *key, u64 number, bool known);
void put_decimal(json_object *object, const char *key, double number, bool known);

/* For people and scripts, on standard output.  Frees @root. */
void print_json(json_object *root);

/* For __cleanup(). */
static inline void json_free(json_object **root)
{
	json_object_put(*root);
}

#endif /* ACLB_LIB_UTIL_JSON_PUT_H */
