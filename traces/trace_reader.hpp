#pragma once

// Reads a file of measured throughput as a Trace: rows of a duration and a rate.

#include "model/system/channel.hpp"

namespace queuegrid {

/// Reads a throughput trace in any format of docs/traces.md, which it tells from the contents.
[[nodiscard]] Trace read_trace(const Reference& file, const TraceOptions& options = {});

}  // namespace queuegrid
