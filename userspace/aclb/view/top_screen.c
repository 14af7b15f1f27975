// SPDX-License-Identifier: GPL-2.0-only
/* Drawing with ncurses, and the keys. */

#include <curses.h>
#include <unistd.h>

#include "lib/util/user_text.h"
#include "top_frame.h"
#include "top_screen.h"

#define ALARM_PAIR	1
#define CONTROL_L	'\f'

static struct frame frame;
static unsigned int chosen_pool;
static enum panels tab_gives;
static int next_row;

static void draw_line(int row, attr_t look, const char *text)
{
	mvhline(row, 0, ' ' | (look & A_REVERSE), COLS);
	attrset(look);
	mvaddstr(row, 0, text);
	attrset(A_NORMAL);
}

static void put_line(enum line_style style, const char *text)
{
	static const attr_t looks[] = {
		[PLAIN] = A_NORMAL,
		[HEADING] = A_REVERSE,
		[ALARM] = A_BOLD | COLOR_PAIR(ALARM_PAIR),
	};

	if (next_row < (int)frame.rows)
		draw_line(next_row++, looks[style], text);
}

static void screen_close(void)
{
	endwin();
}

bool screen_open(void)
{
	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) || !newterm(NULL, stdout, stdin))
		return false;
	/* A terminal such as "dumb" cannot place its cursor. */
	if (!tigetstr("cup")) {
		endwin();
		return false;
	}
	atexit(screen_close);
	cbreak();
	noecho();
	keypad(stdscr, true);
	curs_set(0);
	if (has_colors() && start_color() == OK && use_default_colors() == OK)
		init_pair(ALARM_PAIR, COLOR_RED, -1);
	frame.put_line = put_line;
	return true;
}

static void draw_keys(unsigned int nr_pools)
{
	static const char *const names[] = {
		[ALL_PANELS] = "all",
		[MEMBERS_ONLY] = "SSDs only",
		[STREAMS_ONLY] = "streams only",
		[VOLUMES_ONLY] = "volumes only",
	};
	char *pools __autofree = nr_pools > 1 ?
			   text_of("   n: next pool (%u of %u)", chosen_pool + 1, nr_pools) : NULL;
	char *keys __autofree = text_of("q: quit   Up, Down: scroll   Tab: %s%s",
					names[tab_gives], pools ? pools : "");

	draw_line(LINES - 1, A_DIM, clipped(keys, COLS).text);
}

static void draw(const struct snapshot *before, const struct snapshot *after, const char *name)
{
	frame.rows = LINES - 1;
	frame.columns = COLS;
	next_row = 0;
	erase();
	if (after->nr_pools) {
		struct interval interval;

		chosen_pool %= after->nr_pools;
		interval = interval_of(before, after, chosen_pool);
		draw_frame(&frame, &interval);
		tab_gives = next_panels(frame.panels, interval.pool);
	} else {
		draw_absence(&frame, name);
	}
	draw_keys(after->nr_pools);
	refresh();
}

static void obey(int key)
{
	unsigned int page = frame.rows / 2 + 1;

	switch (key) {
	case KEY_DOWN:
	case KEY_NPAGE:
		frame.skipped += key == KEY_DOWN ? 1 : page;
		break;
	case KEY_UP:
	case KEY_PPAGE:
		frame.skipped -= min(frame.skipped, key == KEY_UP ? 1 : page);
		break;
	case '\t':
		frame.panels = tab_gives;
		frame.skipped = 0;
		break;
	case 'n':
		chosen_pool++;
		frame.skipped = 0;
		break;
	case CONTROL_L:
		clearok(curscr, true);
		break;
	default:
		break;
	}
}

bool screen_show(const struct snapshot *before, const struct snapshot *after, const char *name,
		 double deadline)
{
	int key;

	do {
		draw(before, after, name);
		timeout((int)(max(deadline - now(), 0.0) * MSEC_PER_SEC) + 1);
		key = getch();
		/* After a hangup whose signal is ignored, getch() no longer waits. */
		if (key == 'q' || key == 'Q' || !isatty(STDIN_FILENO))
			return false;
		obey(key);
	} while (now() < deadline);
	return true;
}
