#pragma once

// Channels, whose rate varies by a Markov chain or a trace, and the devices and instances that send a fluid
// over them.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/base/errors.hpp"
#include "model/system/markov_chain.hpp"

namespace queuegrid {

struct TraceRow {
  double duration = 0;  ///< seconds, above 0
  double rate = 0;
};

/// A throughput that is constant within each row.
struct Trace {
  std::vector<TraceRow> rows;
  /// After the last row it goes on from this one. If absent, the last rate holds for ever.
  std::optional<std::size_t> loop_from = 0;
  std::string description;  ///< the format, column, unit and conventions with which it was read
};

/// Of the rows from `first` on, in seconds.
[[nodiscard]] double duration_of(const Trace& trace, std::size_t first = 0);
/// Over the rows from `first` on, weighted by duration.
[[nodiscard]] double mean_rate(const Trace& trace, std::size_t first = 0);
/// Of its loop, in seconds; 0 if it has none.
[[nodiscard]] double period_of(const Trace& trace);

[[nodiscard]] double long_run_rate(const Trace& trace);

/// What a row's time stamp means.
enum class Timestamps : std::uint8_t {
  ignore,  ///< every row lasts one bin
  start,   ///< the rate holds from then until the next row
  end,     ///< the rate held from the previous row until then
};

/// Overrides of what a trace's format implies.
struct TraceOptions {
  std::optional<std::string> column;
  std::optional<std::string> unit;
  std::optional<Timestamps> timestamps;
  std::optional<double> bin;  ///< seconds
  bool drop_idle = false;
};

inline constexpr std::size_t default_fit_states = 10;

struct Channel {
  std::string name;
  Location where;
  std::optional<Reference> trace_file;
  TraceOptions reading;
  bool loops = true;      ///< otherwise a trace is replayed once
  bool replayed = false;  ///< the simulation follows `trace`; otherwise `chain`
  std::size_t fit_states = default_fit_states;
  std::shared_ptr<const Trace> trace;          ///< the contents of `trace_file`, once loaded
  std::shared_ptr<const ModulatedRate> chain;  ///< as given, or fitted to the trace; null if it never carries
  std::optional<Reference> link;               ///< the platform link whose bandwidth it replaces
  bool fits_queue = false;  ///< `chain` is the queue fit of traces/queue_fit.hpp, and not the paper's
  std::shared_ptr<const ModulatedRate>
      queue_chain;  ///< else that fit too, if devices send over a replayed trace
};

/// Once loaded.
[[nodiscard]] double mean_rate(const Channel& channel);
[[nodiscard]] std::vector<double> rates_of(const Channel& channel);

/// Produces a fluid of work, and offloads what it cannot do itself.
struct Device {
  std::string name;
  Location where;
  double rate = 0;
  double offloaded = 0;  ///< the rate less the local capacity; above 0
  std::size_t channel = 0;
  std::size_t instance = 0;
  std::optional<Reference> host;
};

/// Drains the fluid.
struct Instance {
  std::string name;
  Location where;
  double capacity = 0;
  std::optional<Reference> host;
};

/// The sum offloaded by the devices whose `member` (channel or instance) is `index`.
[[nodiscard]] double offloaded_to(const std::vector<Device>& devices, std::size_t Device::*member,
                                  std::size_t index);

/// The channels over which devices send to that instance.
[[nodiscard]] std::set<std::size_t> channels_into(const std::vector<Device>& devices, std::size_t instance);

}  // namespace queuegrid
