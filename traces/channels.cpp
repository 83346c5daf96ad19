#include "traces/channels.hpp"

#include <fmt/format.h>

#include "model/base/text.hpp"
#include "traces/fit.hpp"
#include "traces/trace_reader.hpp"

namespace queuegrid {
namespace {

std::string summary(const Trace& trace) {
  return fmt::format("{}. {} rows over {:.6g} s, with a mean of {:.4g} Mbit/s", trace.description,
                     trace.rows.size(), duration_of(trace), mean_rate(trace) / 1e6);
}

}  // namespace

void load_traces(Scenario& scenario) {
  for (Channel& channel : scenario.channels) {
    if (!channel.trace_file) {
      continue;
    }
    Trace trace = read_trace(*channel.trace_file, channel.reading);
    if (!channel.loops) {
      trace.loop_from.reset();
    }
    if (mean_rate(trace) > 0) {
      channel.chain = std::make_shared<const ModulatedRate>(fit_chain(trace, channel.fit_states));
    }
    scenario.notes.push_back(fmt::format("The trace of {} was read as {}.", channel.name, summary(trace)));
    channel.trace = std::make_shared<const Trace>(std::move(trace));
  }
}

std::string channel_table(const Channel& channel) {
  const std::string file = channel.trace_file.value_or(Reference{}).name;
  if (!channel.chain) {
    throw InputError(
        {{file}, "every rate in the trace is 0, so there is no chain to fit", "check the column"});
  }
  std::string text;
  if (channel.trace) {
    text =
        fmt::format("# Fitted to {}\n# Read as {}.\n", printable(file), printable(summary(*channel.trace)));
  }
  text += fmt::format("[[channel]]\nname = \"{}\"\nrates = [\n", channel.name);
  for (std::size_t state = 0; state < channel.chain->rates.size(); ++state) {
    text += fmt::format("  \"{:.15g}Mbps\",  # {:.3g}% of the time\n", channel.chain->rates[state] / 1e6,
                        100 * channel.chain->stationary[state]);
  }
  text += "]\ngenerator = [\n";
  for (const std::vector<double>& row : channel.chain->generator) {
    text += fmt::format("  [{:.15g}],\n", fmt::join(row, ", "));
  }
  return text + "]\n";
}

}  // namespace queuegrid
