#include "model/system/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

constexpr std::array<QuantityTraits, 40> quantities{{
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
}};

using Quantities = std::vector<Quantity>;

Quantities response_times_and(Quantities others) {
  others.insert(others.begin(), {response_time, response_time_p50, response_time_p95, response_time_p99});
  return others;
}

class MetricList {
 public:
  explicit MetricList(const Scenario& scenario) : scenario_(scenario) {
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
  }

  std::vector<Metric> take() { return std::move(metrics_); }

 private:
  void add(const std::string& prefix, Scope scope, std::size_t element, const Quantities& wanted,
           std::size_t member = 0) {
    for (const Quantity quantity : wanted) {
      metrics_.push_back(
          {prefix + "." + std::string(traits_of(quantity).name), quantity, scope, element, member});
    }
  }

  void add_element(std::size_t index) {
    const Vm& vm = scenario_.vms[index];
    if (vm.tier) {
      add(vm.name, Scope::tier, index,
          response_times_and(replays_job_list(scenario_) ? Quantities{visits, utilization, throughput}
                                                         : Quantities{visits, utilization, throughput,
                                                                      max_clients, scalability, complexity}));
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
      Quantities wanted;
      for (const QuantityTraits& traits : quantities) {
        if ((traits.quantity < deadline_miss && traits.quantity != loss) ||
            (traits.quantity == deadline_miss && deadline) ||
            (traits.quantity == preemptions && traits_of(vm.discipline).preempts)) {
          wanted.push_back(traits.quantity);
        }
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
          {waiting_time, offload_scv, backlogged, backlog});
      add(scenario_.devices[index].name, Scope::device, index, extremes);
    }
  }

  const Scenario& scenario_;
  std::vector<Metric> metrics_;
};

}  // namespace

const QuantityTraits& traits_of(Quantity quantity) {
  return quantities.at(static_cast<std::size_t>(quantity));
}

std::optional<Quantity> quantity_named(std::string_view name) {
  const auto* const found = std::ranges::find(quantities, name, &QuantityTraits::name);
  return found != quantities.end() ? std::optional(found->quantity) : std::nullopt;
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
                            : suggest(wanted.name, names)});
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

bool among(Quantity quantity, std::initializer_list<Quantity> list) {
  return std::ranges::find(list, quantity) != list.end();
}

}  // namespace queuegrid
