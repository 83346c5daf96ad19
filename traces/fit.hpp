#pragma once

// Fits a Markov chain to a throughput trace, so that the fluid formulas can be applied to it.

#include <cstddef>
#include <vector>

#include "model/system/channel.hpp"

namespace queuegrid {

/// The Markov chain of a trace, as Sun and others fit it: its rates are clustered into at most `states`
/// levels by exact k-means, weighted by duration, and each transition rate is the jumps over the time in the
/// state. The jump from the last row to the first counts too, so the chain is irreducible and has the trace's
/// mean. Some rate must be above 0.
[[nodiscard]] ModulatedRate fit_chain(const Trace& trace, std::size_t states);

/// The least rate of each of those levels, ascending.
[[nodiscard]] std::vector<double> cluster_rates(const Trace& trace, std::size_t levels);

/// The chain whose jumps are those of the rows' `states`, which are numbered from 0 without a gap.
[[nodiscard]] ModulatedRate chain_through(const Trace& trace, const std::vector<std::size_t>& states);

}  // namespace queuegrid
