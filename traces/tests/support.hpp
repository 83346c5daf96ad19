#pragma once

// Helpers for the tests of the trace formats.

#include "model/tests/support.hpp"
#include "traces/trace_reader.hpp"

namespace queuegrid {

using testing::DoubleNear;
using testing::Pointwise;

inline Trace read(const std::string& text, const TraceOptions& options = {}) {
  Scratch scratch;
  return read_trace({scratch.write("t", text)}, options);
}

/// `rows` alternates seconds and Mbit/s.
inline void expect_trace(const std::string& text, const TraceOptions& options, const std::string& description,
                         const std::vector<double>& rows) {
  const Trace trace = read(text, options);
  std::vector<double> found;
  for (const TraceRow& row : trace.rows) {
    found.insert(found.end(), {row.duration, row.rate / 1e6});
  }
  EXPECT_THAT(found, Pointwise(DoubleNear(1e-12), rows)) << text;
  EXPECT_THAT(trace.description, HasSubstr(description));
}

}  // namespace queuegrid
