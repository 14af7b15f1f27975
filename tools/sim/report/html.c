// SPDX-License-Identifier: GPL-2.0-only
/* --html.  The page needs no other file and no script, so that it can be mailed. */

#include "report/derived.h"
#include "report/plot.h"
#include "report/report.h"

static const char head[] =
	"<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
	"<meta name='viewport' content='width=device-width,initial-scale=1'>\n"
	"<title>aclb-sim report</title>\n<style>\n"
	"body{font:15px/1.4 system-ui,sans-serif;color:#1a1a1a;background:#fff;\n"
	" max-width:920px;margin:2em auto;padding:0 1em}\n"
	"h2,summary{font-size:1.3em;font-weight:600;margin:1.4em 0 .4em}\n"
	"summary{cursor:pointer;margin-top:.6em}\n"
	"h3{margin:1.6em 0 .3em}h4{margin:.6em 0 0;overflow-wrap:anywhere}\n"
	"p{margin:.3em 0;color:#555}\n"
	".table{overflow-x:auto;margin:1.1em 0}\n"
	"table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
	"th,td{padding:.15em .7em;text-align:right;white-space:nowrap}\n"
	"th{border-bottom:1px solid #888}tr:nth-child(odd) td{background:#f4f4f4}\n"
	"tr>:first-child{text-align:left;white-space:normal;overflow-wrap:anywhere;min-width:9em}\n"
	"svg{display:block;width:100%}\n"
	"text{font-size:12px;fill:#444;text-anchor:middle}\n"
	".start{text-anchor:start}.end{text-anchor:end}\n"
	".grid{stroke:#e4e4e4}.axes{stroke:#777;fill:none}.dashed{stroke-dasharray:5 6}\n"
	".line{fill:none;stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}\n"
	".legend{display:flex;flex-wrap:wrap;gap:.2em 1.3em;justify-content:center}\n"
	".legend i{display:inline-block;width:.8em;height:.8em;margin-right:.4em;\n"
	" border:1px solid #999}\n"
	"</style></head><body>\n<h1>aclb-sim report</h1>\n"
	"<p>Simulated by aclb-sim " ACLB_VERSION " on modelled devices.</p>\n";

static void put_table(const struct table *table)
{
	fputs("<div class='table'><table>\n", table->file);
	for (unsigned int row = 0; row < table->nr_rows; row++) {
		fputs("<tr>", table->file);
		for (unsigned int column = 0; column < table->nr_columns; column++) {
			fputs(row ? "<td>" : "<th>", table->file);
			put_escaped(table->file, table->cells[row][column]);
			fputs(row ? "</td>" : "</th>", table->file);
		}
		fputs("</tr>\n", table->file);
	}
	fputs("</table></div>\n", table->file);
}

static void put_run(struct table *table, const struct run *run, const struct trace *trace,
		    bool open)
{
	char *description __autofree = describe_run(run);
	FILE *file = table->file;

	fprintf(file, "<details%s><summary>", open ? " open" : "");
	put_escaped(file, *run->label ? run->label : "The run");
	fprintf(file, "</summary>\n<p>%s</p>\n", description);
	summarise_run(table, run, trace);
	chart_load(file, run);
	chart_streams(file, run, trace);
	fputs("</details>\n", file);
}

char *report_html(const struct trace *trace, const struct runs *runs)
{
	char *page;
	size_t length;
	FILE *file = open_memstream(&page, &length);
	struct table table = { .show = put_table, .file = file };

	if (!file)
		die("out of memory");
	fputs(head, file);
	summarise_files(&table, trace);
	chart_miss_ratio(file, runs);
	chart_cost(file, runs);
	if (runs->nr_asked > 1) {
		fputs("<h2>Comparison</h2>\n", file);
		compare_runs(&table, runs);
	}
	if (*note_on_runs(runs))
		fprintf(file, "<p>%s</p>\n", note_on_runs(runs));
	for (unsigned int i = 0; i < runs->nr_asked; i++)
		put_run(&table, &runs->each[i], trace, !i);
	fputs("</body></html>\n", file);
	if (ferror(file) || fclose(file))
		die("out of memory");
	return page;
}
