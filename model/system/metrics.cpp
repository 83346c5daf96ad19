#include "model/system/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

using Quantities = std::vector<Quantity>;

Quantities response_times_and(Quantities others) {
  others.insert(others.begin(), {response_time, response_time_p50, response_time_p95, response_time_p99});
  return others;
}

class MetricList {
 public:
  explicit MetricList(const Scenario& scenario) : scenario_(scenario), asked_(asked_measures(scenario.run)) {
    for (std::size_t index = 0; index < scenario.sources.size(); ++index) {
      const Source& source = scenario.sources[index];
      add(source.name, Scope::source, index,
          response_times_and(has_deadline(source) ? Quantities{throughput, loss, deadline_miss}
                                                  : Quantities{throughput, loss}));
    }
    for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
      if (!scenario.vms[index].classes.empty()) {
        add_element(index);
      }
    }
    for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
      if (std::ranges::find(scenario.sources, index, &Source::channel) != scenario.sources.end()) {
        add(scenario.channels[index].name, Scope::channel, index, {utilization});
      }
    }
    if (scenario.platform && !scenario.sources.empty()) {
      add_hardware(*scenario.platform);
    }
    add_fluid();
    check_states();
  }

  std::vector<Metric> take() { return std::move(metrics_); }

 private:
  /// Each copy counts all states up to the highest that is asked for.
  void check_states() const {
    if (asked_.empty() || asked_.back().quantity != state) {
      return;
    }
    std::size_t counted = 0;
    for (const Vm& vm : scenario_.vms) {
      counted += vm.tier ? 0 : vm.count * (static_cast<std::size_t>(asked_.back().parameter) + 1);
    }
    check_limit(counted, most_counted_states, "the scenario", "states to count over all copies",
                scenario_.run.asked_at);
  }

  void add(const std::string& prefix, Scope scope, std::size_t element, const Quantities& wanted,
           std::size_t member = 0) {
    const auto add_measure = [&](const Measure& measure) {
      metrics_.push_back(
          {prefix + "." + name_of(measure), measure.quantity, scope, element, member, measure.parameter});
    };
    for (const Quantity quantity : wanted) {
      add_measure({quantity});
      const auto [first, last] =
          std::ranges::equal_range(asked_, follower_of(quantity, scope, element), {},
                                   [](const Measure& measure) { return std::optional(measure.quantity); });
      std::for_each(first, last, add_measure);
      asked_count_ += last - first;
    }
    check_limit(asked_count_, most_asked_metrics, "the scenario", "further percentiles and states",
                scenario_.run.asked_at);
  }

  /// The quantity with a parameter that is listed after this one, at each parameter that is asked for.
  [[nodiscard]] std::optional<Quantity> follower_of(Quantity quantity, Scope scope,
                                                    std::size_t element) const {
    switch (quantity) {
      case response_time_p99:
        return response_time_percentile;
      case waiting_time_p99:
        return waiting_time_percentile;
      case backlog_p99:
        return backlog_percentile;
      case waiting_jobs_variance:
        return scope != Scope::job_class ? std::optional(state) : std::nullopt;
      case workload: {
        const bool one_copy =
            scope == Scope::copy || (scope == Scope::vm && scenario_.vms[element].count == 1);
        return one_copy && !replays_job_list(scenario_) ? std::optional(workload_percentile) : std::nullopt;
      }
      default:
        return std::nullopt;
    }
  }

  void add_levels(std::size_t index, const Tier& tier) {
    const std::vector<TierLevel> levels = levels_of(tier);
    for (std::size_t level = 0; level < levels.size() && levels[level].visits > 0; ++level) {
      const std::string prefix = fmt::format("{}.level_{}", scenario_.vms[index].name, level);
      add(prefix, Scope::level, index, {response_time, utilization}, level);
      add(prefix, Scope::level, index, replays_job_list(scenario_) ? Quantities{} : Quantities{max_clients},
          level);
    }
  }

  void add_element(std::size_t index) {
    const Vm& vm = scenario_.vms[index];
    if (vm.tier) {
      add(vm.name, Scope::tier, index,
          response_times_and(replays_job_list(scenario_) ? Quantities{visits, utilization, throughput}
                                                         : Quantities{visits, utilization, throughput,
                                                                      max_clients, scalability, complexity}));
      if (vm.tier->structure == Structure::hierarchical) {
        add_levels(index, *vm.tier);
      }
    } else if (computes(vm)) {
      add_queues(index);
    } else {
      add(vm.name, Scope::vm, index, {throughput});
    }
    if (vm.balancing && vm.balancing->replicas > 0) {
      add(vm.name, Scope::placement, index, {local_share, bytes_moved});
      if (vm.balancing->rule == Rule::locality) {
        add(vm.name, Scope::placement, index, {prediction_error});
      }
    }
  }

  void add_queues(std::size_t index) {
    const Vm& vm = scenario_.vms[index];
    const auto of_queue = [&](bool deadline) {
      Quantities wanted =
          response_times_and({response_time_variance, waiting_time, waiting_time_p50, waiting_time_p95,
                              waiting_time_p99, jobs, waiting_jobs, waiting_jobs_variance, workload,
                              utilization, throughput, blocking, immediate_service});
      if (deadline) {
        wanted.push_back(deadline_miss);
      }
      if (traits_of(vm.discipline).preempts) {
        wanted.push_back(preemptions);
      }
      return wanted;
    };
    const Quantities of_all = of_queue(std::ranges::any_of(
        vm.classes, [&](std::size_t source) { return has_deadline(scenario_.sources[source]); }));
    add(vm.name, Scope::vm, index, of_all);
    for (std::size_t member = 0; member < vm.classes.size(); ++member) {
      const Source& source = scenario_.sources[vm.classes[member]];
      if ((vm.name == "host" || vm.name == "link") && names_hardware(source.name)) {
        throw InputError(
            {vm.where,
             fmt::format("the metrics of \"{}.{}\" could be taken for the platform's", vm.name, source.name),
             "give the VM another name"});
      }
      add(vm.name + "." + source.name, Scope::job_class, index, of_queue(has_deadline(source)), member);
    }
    for (std::size_t copy = 0; vm.count > 1 && copy < vm.count; ++copy) {
      add(copy_name(vm, copy), Scope::copy, index, of_all, copy);
    }
  }

  [[nodiscard]] bool names_hardware(const std::string& name) const {
    const auto& platform = scenario_.platform;
    return platform && (std::ranges::count(platform->hosts, name, &Host::name) > 0 ||
                        std::ranges::count(platform->links, name, &Link::name) > 0);
  }

  void add_hardware(const Platform& platform) {
    // A steady state has no end, and so no energy.
    const Quantities of_power = replays_job_list(scenario_) ? Quantities{power, energy} : Quantities{power};
    bool powered = false;
    const auto add_one = [&](const std::string& prefix, Scope scope, std::size_t index, bool has_wattage) {
      add(prefix, scope, index, {utilization});
      add(prefix, scope, index, has_wattage ? of_power : Quantities{});
      powered |= has_wattage;
    };
    for (std::size_t index = 0; index < platform.hosts.size(); ++index) {
      if (const Host& host = platform.hosts[index]; host.cores_wanted > 0) {
        add_one("host." + host.name, Scope::host, index, host.wattage.has_value());
      }
    }
    for (std::size_t index = 0; index < platform.links.size(); ++index) {
      if (const Link& link = platform.links[index]; is_metered(link)) {
        add_one("link." + link.name, Scope::link, index, link.wattage.has_value());
      }
    }
    if (powered) {
      add("platform", Scope::platform, 0, of_power);
      add("platform", Scope::platform, 0, {energy_per_job});
    }
  }

  void add_fluid() {
    // One run has a largest backlog. A steady state has none, but has percentiles.
    const Quantities extremes =
        fluid_runs_once(scenario_) ? Quantities{backlog_max} : Quantities{backlog_p95, backlog_p99};
    for (std::size_t index = 0; index < scenario_.instances.size(); ++index) {
      if (offloaded_to(scenario_.devices, &Device::instance, index) > 0) {
        add(scenario_.instances[index].name, Scope::instance, index, {response_time, utilization, backlog});
        add(scenario_.instances[index].name, Scope::instance, index, extremes);
      }
    }
    for (std::size_t index = 0; index < scenario_.devices.size(); ++index) {
      add(scenario_.devices[index].name, Scope::device, index,
          {response_time, waiting_time, offload_scv, backlogged, backlog});
      add(scenario_.devices[index].name, Scope::device, index, extremes);
    }
  }

  const Scenario& scenario_;
  std::vector<Measure> asked_;  ///< in order
  std::size_t asked_count_ = 0;
  std::vector<Metric> metrics_;
};

}  // namespace

std::vector<Measure> asked_measures(const RunSettings& run) {
  std::set<Measure> all;
  for (const double percent : run.percentiles) {
    for (const Quantity of : {response_time, waiting_time, backlog}) {
      all.insert(percentile_at(of, percent));
    }
  }
  for (std::size_t present = 0; run.states && present <= *run.states; ++present) {
    all.insert({state, static_cast<double>(present)});
  }
  std::vector<std::string> names = run.named;
  std::ranges::transform(run.watch, std::back_inserter(names), &Reference::name);
  for (const std::string& name : names) {
    all.insert(measure_named(name).value_or(Measure{}));
  }
  std::erase_if(all, [](const Measure& measure) { return !has_parameter(measure.quantity); });
  return {all.begin(), all.end()};
}

std::vector<Metric> list_metrics(const Scenario& scenario) {
  return MetricList(scenario).take();
}

std::vector<std::size_t> watched_metrics(const Scenario& scenario, const std::vector<Metric>& metrics) {
  std::vector<std::size_t> watched;
  for (const Reference& wanted : scenario.run.watch) {
    const auto found = std::ranges::find(metrics, wanted.name, &Metric::name);
    if (found == metrics.end()) {
      std::vector<std::string> names;
      std::ranges::transform(metrics, std::back_inserter(names), &Metric::name);
      throw InputError({wanted.where, fmt::format("the scenario has no metric \"{}\" to watch", wanted.name),
                        wanted.name.ends_with(".deadline_miss")
                            ? "check the name, and give its source a deadline"
                            : suggest_metric(wanted.name, names)});
    }
    if (found->quantity == complexity) {
      throw InputError({wanted.where, "the complexity follows from the structure, and is not simulated",
                        "watch another metric"});
    }
    watched.push_back(found - metrics.begin());
  }
  for (std::size_t index = 0; scenario.run.watch.empty() && index < metrics.size(); ++index) {
    if ((metrics[index].scope == Scope::source || metrics[index].scope == Scope::instance) &&
        metrics[index].quantity == response_time) {
      watched.push_back(index);
    }
  }
  return watched;
}

}  // namespace queuegrid
