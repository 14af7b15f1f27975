/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_REPLAY_H
#define SIM_REPLAY_H

#include "runs.h"

/* Give each run its record of the whole of @trace, or say why not and return false. */
bool replay(struct trace *trace, struct runs *runs, u64 interval_ns);

#endif /* SIM_REPLAY_H */
