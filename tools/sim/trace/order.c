// SPDX-License-Identifier: GPL-2.0-only
#include "trace/order.h"

#define MAX_IN_A_SECOND	(1 << 20)

static struct trace_request *slot(struct order *order, u64 position)
{
	return &order->window[position % ORDER_WINDOW];
}

/* Insertion costs nothing for rows that are in order, and keeps the order of equal times. */
static int fill_window(struct order *order)
{
	while (order->added - order->removed < ORDER_WINDOW) {
		struct trace_request request;
		int result = clock_next(&order->clock, &order->reader, order->floor_ns, &request);
		u64 at = order->added;

		if (result <= 0)
			return result < 0 ? -1 : order->added > order->removed;
		for (; at > order->removed && slot(order, at - 1)->time_ns > request.time_ns; at--)
			*slot(order, at) = *slot(order, at - 1);
		*slot(order, at) = request;
		order->added++;
	}
	return 1;
}

static void take_earliest(struct order *order, struct trace_request *request)
{
	*request = *slot(order, order->removed++);
	order->floor_ns = request->time_ns;
}

static int gather_second(struct order *order)
{
	int result;

	order->nr = 0;
	order->next = 0;
	while ((result = fill_window(order)) > 0 && order->nr < MAX_IN_A_SECOND &&
	       (!order->nr || slot(order, order->removed)->time_ns == order->floor_ns)) {
		if (order->nr == order->room) {
			order->room = order->room ? order->room * 2 : 1024;
			order->second = trace_need(reallocarray(order->second, order->room,
								sizeof(*order->second)));
		}
		take_earliest(order, &order->second[order->nr++]);
	}
	if (result < 0)
		return -1;

	order->from_ns = max(order->to_ns, order->floor_ns);
	order->to_ns = order->floor_ns + NSEC_PER_SEC;
	if (result)
		order->to_ns = min(order->to_ns, slot(order, order->removed)->time_ns);
	/* More of this second is to come, and gets the later half of what is left. */
	if (order->to_ns == order->floor_ns)
		order->to_ns = order->from_ns / 2 + (order->floor_ns + NSEC_PER_SEC) / 2;
	order->to_ns = max(order->to_ns, order->from_ns);
	return order->nr > 0;
}

/* A second's requests would otherwise look like a burst, followed by silence. */
static int spread_next(struct order *order, struct trace_request *request)
{
	int result = order->next < order->nr ? 1 : gather_second(order);

	if (result <= 0)
		return result;
	*request = order->second[order->next];
	request->time_ns = order->from_ns +
			   (order->to_ns - order->from_ns) * order->next++ / order->nr;
	return 1;
}

int order_next(struct order *order, struct trace_request *request)
{
	int result;

	if (order->reader.timing.whole_seconds)
		return spread_next(order, request);
	result = fill_window(order);
	if (result > 0)
		take_earliest(order, request);
	return result;
}

void order_close(struct order *order)
{
	reader_close(&order->reader);
	free(order->second);
}
