// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks a format's usual units against the first rows.  Evidence against a unit stops the run,
 * and mere doubt gets a remark.  A unit that was set by its flag is not questioned.
 */
#include "trace/reader.h"

/* Fewer rows can look like anything by chance. */
#define MIN_EVIDENCE	8

/* How many requests have each property. */
struct survey {
	unsigned int rows;
	unsigned int zero_times, same_times, points, fractions, dates, other_dates;
	unsigned int round_offsets, round_sizes, small_sizes;
};

static bool is_unix_date_in_some_unit(u64 count)
{
	u64 ns;

	for (u64 unit = 1; unit <= NSEC_PER_SEC; unit *= 1000)
		if (!check_mul_overflow(count, unit, &ns) && time_is_date(TIME_UNIX, ns))
			return true;
	return false;
}

static struct survey survey_rows(struct text head, struct dialect dialect)
{
	u64 unit_ns = dialect.time_unit_ns, previous = U64_MAX;
	struct survey survey = {};
	struct fields fields;
	struct text line;
	struct row row;

	while (lines_take(&head, &line)) {
		u64 ns;

		fields_split(line, dialect.separator, &fields);
		if (!fields.nr || row_parse(&dialect, &fields, &row) != ROW_REQUEST)
			continue;
		ns = row.request.time_ns;
		survey.rows++;
		survey.zero_times += !ns;
		survey.same_times += ns == previous;
		survey.points += row.has_point;
		survey.fractions += row.has_point && ns % unit_ns;
		if (time_is_date(dialect.format->clock, ns))
			survey.dates++;
		else if (ns == U64_MAX || is_unix_date_in_some_unit(ns / unit_ns))
			survey.other_dates++;
		survey.round_offsets += !(row.offset % TRACE_SECTOR);
		survey.round_sizes += !(row.size % TRACE_SECTOR);
		survey.small_sizes += row.size < TRACE_SECTOR;
		previous = ns;
	}
	return survey;
}

static const char *time_unit_name(u64 ns)
{
	if (ns == NSEC_PER_SEC)
		return "seconds";
	if (ns == NSEC_PER_MSEC)
		return "milliseconds";
	return ns == NSEC_PER_USEC ? "microseconds" : "ticks of 100 ns";
}

/* Returns NULL if nothing speaks against the usual unit. */
static const char *against_time_unit(const struct trace_format *format, const struct survey *survey)
{
	unsigned int half = survey->rows / 2;

	if (survey->dates > half)
		return NULL;
	if (format->clock == TIME_DECIMAL)
		return survey->points ? NULL : "are whole numbers";
	if (survey->fractions > half)
		return "have fractions";
	if (format->clock != TIME_COUNTED)
		return survey->other_dates > half ? "are dates in another unit" : NULL;
	if (survey->rows >= MIN_EVIDENCE && survey->same_times > half)
		return "mostly repeat, as in a coarser unit";
	return NULL;
}

static int check_time(const char *path, const struct trace_format *format,
		      const struct survey *survey)
{
	const char *unit = time_unit_name(format->time_unit_ns);
	const char *evidence = against_time_unit(format, survey);
	bool dated = format->clock == TIME_UNIX || format->clock == TIME_WINDOWS;

	if (evidence)
		return trace_say(path, 0, "%s times are usually %s, but these %s; set --time-unit",
				 format->name, unit, evidence);
	/* Only a date proves its unit. */
	if (dated ? survey->dates <= survey->rows / 2 :
		    format->units_vary && format->clock == TIME_DECIMAL)
		trace_say(path, 0, "taking this as %s with times in %s; if not, set --time-unit",
			  format->name, unit);
	return 0;
}

static int doubt(const char *path, const struct trace_format *format, const char *what,
		 u64 unit, bool stop)
{
	const char *usual = unit == 1 ? "bytes" : "sectors";
	const char *other = unit == 1 ? "sectors" : "bytes";

	if (stop)
		return trace_say(path, 0,
				 "%s %ss are usually %s, but these look like %s; set --%s-unit",
				 format->name, what, usual, other, what);
	trace_say(path, 0, "taking %ss as %s, though they look like %s; see --%s-unit",
		  what, usual, other, what);
	return 0;
}

static int check_sizes(const char *path, const struct trace_format *format,
		       const struct survey *survey)
{
	if (format->size_unit == 1 && survey->small_sizes > survey->rows / 2)
		return doubt(path, format, "size", 1, true);
	if (format->size_unit > 1 && survey->round_sizes == survey->rows)
		return doubt(path, format, "size", format->size_unit, format->units_vary);
	return 0;
}

static int check_offsets(const char *path, const struct trace_format *format,
			 const struct survey *survey)
{
	if (format->offset_unit == 1 && survey->round_offsets < survey->rows / 2)
		return doubt(path, format, "offset", 1, false);
	if (format->offset_unit > 1 && survey->round_offsets == survey->rows)
		return doubt(path, format, "offset", format->offset_unit, format->units_vary);
	return 0;
}

int detect_units(const char *path, struct text head, const struct trace_options *options,
		 const struct dialect *dialect, struct timing *timing)
{
	const struct trace_format *format = dialect->format;
	struct survey survey = survey_rows(head, *dialect);
	bool timed = survey.zero_times < survey.rows;
	int error = 0;

	timing->absent = survey.rows > 1 && !timed;
	timing->whole_seconds = timed && dialect->time_unit_ns == NSEC_PER_SEC &&
				!(format->clock == TIME_DECIMAL ? survey.points : survey.fractions);
	if (timing->absent)
		trace_say(path, 0, "the %s rows have no times, so they are put 1 ms apart",
			  format->name);

	/* Only one program writes each of the formats that are not tables. */
	if (!format->columns)
		return 0;
	if ((timed || (survey.rows && format->clock == TIME_DECIMAL)) && !options->time_unit_ns)
		error |= check_time(path, format, &survey);
	if (survey.rows >= MIN_EVIDENCE && !options->size_unit)
		error |= check_sizes(path, format, &survey);
	if (survey.rows >= MIN_EVIDENCE && !options->offset_unit)
		error |= check_offsets(path, format, &survey);
	return error;
}
