// The names and units of quantities.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "model/base/units.hpp"
#include "model/system/metrics.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

constexpr std::array<QuantityTraits, 45> quantities{{
    {response_time, "response_time", "s"},
    {response_time_p50, "response_time_p50", "s", Percentile{response_time, 0.5}},
    {response_time_p95, "response_time_p95", "s", Percentile{response_time, 0.95}},
    {response_time_p99, "response_time_p99", "s", Percentile{response_time, 0.99}},
    {response_time_variance, "response_time_variance", "s^2"},
    {waiting_time, "waiting_time", "s"},
    {waiting_time_p50, "waiting_time_p50", "s", Percentile{waiting_time, 0.5}},
    {waiting_time_p95, "waiting_time_p95", "s", Percentile{waiting_time, 0.95}},
    {waiting_time_p99, "waiting_time_p99", "s", Percentile{waiting_time, 0.99}},
    {jobs, "jobs", "jobs"},
    {waiting_jobs, "waiting_jobs", "jobs"},
    {waiting_jobs_variance, "waiting_jobs_variance", "jobs^2"},
    {workload, "workload", "s"},
    {utilization, "utilization", "1"},
    {throughput, "throughput", "1/s"},
    {blocking, "blocking", "1"},
    {loss, "loss", "1"},
    {immediate_service, "immediate_service", "1"},
    {deadline_miss, "deadline_miss", "1"},
    {preemptions, "preemptions", "1"},
    {backlog, "backlog", "bit"},
    {backlog_p95, "backlog_p95", "bit", Percentile{backlog, 0.95}},
    {backlog_p99, "backlog_p99", "bit", Percentile{backlog, 0.99}},
    {backlog_max, "backlog_max", "bit"},
    {backlogged, "backlogged", "1"},
    {offload_scv, "offload_scv", "1"},
    {visits, "visits", "1"},
    {max_clients, "max_clients", "1"},
    {scalability, "scalability", "1"},
    {complexity, "complexity", "1"},
    {local_share, "local_share", "1"},
    {bytes_moved, "bytes_moved", "B"},
    {prediction_error, "prediction_error", "s"},
    {power, "power", "W"},
    {energy, "energy", "J"},
    {energy_per_job, "energy_per_job", "J"},
    {effective_capacity, "effective_capacity", "bit/s"},
    {effective_utilization, "effective_utilization", "1"},
    {burstable, "burstable", "1"},
    {hourly_price, "hourly_price", "1/h"},
    {response_time_percentile, "response_time_p", "s", Percentile{response_time}},
    {waiting_time_percentile, "waiting_time_p", "s", Percentile{waiting_time}},
    {backlog_percentile, "backlog_p", "bit", Percentile{backlog}},
    {workload_percentile, "workload_p", "s", Percentile{workload}},
    {state, "state_", "1"},
}};

/// With the name's digits as its parameter, which may still be out of range or oddly written.
std::optional<Measure> read_parameter(const QuantityTraits& traits, std::string_view name) {
  std::string digits(name.substr(traits.name.size()));
  std::ranges::replace(digits, '_', '.');
  const double parameter = parse_number(digits).value_or(-1);
  if (traits.percentile) {
    return parameter > 0 && parameter < 100 ? std::optional(percentile_at(traits.percentile->of, parameter))
                                            : std::nullopt;
  }
  return parameter >= 0 && parameter <= most_listed_states
             ? std::optional(Measure{traits.quantity, std::floor(parameter)})
             : std::nullopt;
}

}  // namespace

const QuantityTraits& traits_of(Quantity quantity) {
  return quantities.at(static_cast<std::size_t>(quantity));
}

bool among(Quantity quantity, std::initializer_list<Quantity> list) {
  return std::ranges::find(list, quantity) != list.end();
}

std::optional<Percentile> percentile_of(const Measure& measure) {
  const std::optional<Percentile>& listed = traits_of(measure.quantity).percentile;
  if (!listed || !has_parameter(measure.quantity)) {
    return listed;
  }
  return Percentile{listed->of, measure.parameter / 100, std::round((100 - measure.parameter) * 1e12) / 1e14};
}

Measure percentile_at(Quantity of, double percent) {
  percent = std::round(percent * 1e12) / 1e12;
  // Those with a level of their own come first.
  const auto* const found = std::ranges::find_if(quantities, [&](const QuantityTraits& traits) {
    return traits.percentile && traits.percentile->of == of &&
           (traits.percentile->level == percent / 100 || has_parameter(traits.quantity));
  });
  const Quantity quantity = quantities.at(found - quantities.begin()).quantity;
  return {quantity, has_parameter(quantity) ? percent : 0};
}

std::string name_of(const Measure& measure) {
  std::string digits;
  if (has_parameter(measure.quantity)) {
    digits = fmt::format("{:.12f}", measure.parameter);
    digits.erase(digits.find_last_not_of('0') + 1);
    digits.resize(digits.size() - (digits.ends_with('.') ? 1 : 0));
    std::ranges::replace(digits, '.', '_');
  }
  return std::string(traits_of(measure.quantity).name) + digits;
}

std::optional<Measure> measure_named(std::string_view metric) {
  const std::string_view name = metric.substr(metric.rfind('.') + 1);
  for (const QuantityTraits& traits : quantities) {
    if (!has_parameter(traits.quantity) && name == traits.name) {
      return Measure{traits.quantity};
    }
    if (has_parameter(traits.quantity) && name.starts_with(traits.name)) {
      const auto measure = read_parameter(traits, name);
      return measure && name_of(*measure) == name ? measure : std::nullopt;
    }
  }
  return std::nullopt;
}

std::string suggest_metric(const std::string& name, const std::vector<std::string>& known) {
  const std::size_t mark = name.rfind("_p9");
  if (mark == std::string::npos || measure_named(name)) {
    return suggest(name, known);
  }
  std::string digits = name.substr(mark + 2);
  std::erase_if(digits, [](char letter) { return letter == '.' || letter == ',' || letter == '%'; });
  const std::string meant = name.substr(0, mark + 2) + (digits.size() > 2 ? digits.insert(2, "_") : digits);
  return measure_named(meant) ? fmt::format("did you mean \"{}\"?", meant) : suggest(name, known);
}

}  // namespace queuegrid
