// SPDX-License-Identifier: GPL-2.0-only
/* json-c, with its failures checked. */

#include <math.h>

#include "json_put.h"
#include "user_text.h"

json_object *made(json_object *value)
{
	if (!value)
		die("out of memory");
	return value;
}

json_object *put(json_object *object, const char *key, json_object *value)
{
	if (json_object_object_add(object, key, value))
		die("out of memory");
	return value;
}

json_object *put_object(json_object *object, const char *key)
{
	return put(object, key, made(json_object_new_object()));
}

json_object *put_array(json_object *object, const char *key)
{
	return put(object, key, made(json_object_new_array()));
}

json_object *append_object(json_object *array)
{
	json_object *object = made(json_object_new_object());

	if (json_object_array_add(array, object))
		die("out of memory");
	return object;
}

void put_text(json_object *object, const char *key, const char *bytes)
{
	char *text __autofree = bytes && *bytes ? as_utf8(bytes, true) : NULL;

	put(object, key, text ? made(json_object_new_string(text)) : NULL);
}

void put_number(json_object *object, const char *key, u64 number, bool known)
{
	put(object, key, known ? made(json_object_new_uint64(number)) : NULL);
}

void put_decimal(json_object *object, const char *key, double number, bool known)
{
	char *text __autofree = text_of("%.12g", number);

	put(object, key,
	    known && isfinite(number) ? made(json_object_new_double_s(number, text)) : NULL);
}

void print_json(json_object *root)
{
	const char *text = json_object_to_json_string_ext(root, JSON_C_TO_STRING_PRETTY |
							  JSON_C_TO_STRING_SPACED |
							  JSON_C_TO_STRING_NOSLASHESCAPE);

	if (!text)
		die("out of memory");
	puts(text);
	json_object_put(root);
}
