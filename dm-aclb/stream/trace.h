/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM aclb

#if !defined(ACLB_STREAM_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define ACLB_STREAM_TRACE_H

#include <linux/device-mapper.h>
#include <linux/tracepoint.h>

#include "base/types.h"
#include "stream/stream.h"

TRACE_DEFINE_ENUM(ACLB_CALM);
TRACE_DEFINE_ENUM(ACLB_WEAK);
TRACE_DEFINE_ENUM(ACLB_STRONG);

#define aclb_show_regime(regime) \
	__print_symbolic(regime, { ACLB_CALM, "calm" }, { ACLB_WEAK, "weak" }, \
			 { ACLB_STRONG, "strong" })

TRACE_EVENT(aclb_regime,
	    TP_PROTO(struct mapped_device *md, const struct aclb_stream *stream,
		     enum aclb_regime from),
	    TP_ARGS(md, stream, from),
	    TP_STRUCT__entry(__field(dev_t, device)
			     __array(char, stream, ACLB_NAME_BYTES)
			     __field(u32, dispersion)
			     __field(u8, from)
			     __field(u8, to)),
	    TP_fast_assign(__entry->device = disk_devt(dm_disk(md));
			   strscpy(__entry->stream, stream->identity.name, ACLB_NAME_BYTES);
			   __entry->dispersion = stream->verdict.index;
			   __entry->from = from;
			   __entry->to = stream->verdict.regime;),
	    TP_printk("%u,%u stream=%s from=%s to=%s dispersion=%u.%03u",
		      MAJOR(__entry->device), MINOR(__entry->device), __entry->stream,
		      aclb_show_regime(__entry->from), aclb_show_regime(__entry->to),
		      __entry->dispersion / 1000, __entry->dispersion % 1000)
);

TRACE_EVENT(aclb_place,
	    TP_PROTO(struct mapped_device *md, const struct aclb_stream *stream,
		     aclb_block_t block, enum aclb_regime regime, int member),
	    TP_ARGS(md, stream, block, regime, member),
	    TP_STRUCT__entry(__field(dev_t, device)
			     __array(char, stream, ACLB_NAME_BYTES)
			     __field(u64, block)
			     __field(int, member)
			     __field(u8, regime)),
	    TP_fast_assign(__entry->device = disk_devt(dm_disk(md));
			   strscpy(__entry->stream, stream->identity.name, ACLB_NAME_BYTES);
			   __entry->block = from_block(block);
			   __entry->member = member;
			   __entry->regime = regime;),
	    TP_printk("%u,%u stream=%s block=%llu regime=%s member=%d",
		      MAJOR(__entry->device), MINOR(__entry->device), __entry->stream,
		      __entry->block, aclb_show_regime(__entry->regime), __entry->member)
);

#endif /* ACLB_STREAM_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH stream
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
