#include "sim/experiment/feasibility.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/placement/placement.hpp"
#include "model/traffic/links.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/experiment/simulate.hpp"
#include "sim/planning/rounds.hpp"
#include "sim/random/rate_process.hpp"
#include "sim/run/replication.hpp"

namespace queuegrid {
namespace {

constexpr double most_changes = 2e10;

double last_listed_arrival(const Scenario& scenario) {
  double last = 0;
  for (const Source& source : scenario.sources) {
    last = std::max(last, source.list ? source.list->jobs.back().arrival : 0);
  }
  return last;
}

/// In simulated seconds.
double least_duration(const Scenario& scenario) {
  if (replays_job_list(scenario)) {
    return last_listed_arrival(scenario);
  }
  const RunSettings& run = scenario.run;
  return (run.jobs ? static_cast<double>(*run.jobs)
                   : std::min(least_jobs, static_cast<double>(run.max_jobs))) /
         total_arrival_rate(scenario);
}

/// Per second.
double profile_changes(const std::shared_ptr<const Trace>& profile) {
  const std::optional<std::size_t> from = profile ? profile->loop_from : std::nullopt;
  return from ? change_rate(*profile, *from) : 0;
}

}  // namespace

void require_affordable(const Scenario& scenario) {
  const double seconds = least_duration(scenario);
  const auto check = [&](double rate, const Location& where, const char* what, const std::string& name) {
    if (rate * seconds > most_changes) {
      throw InputError({where,
                        fmt::format("the {} {} would change {:.2g} times in even the shortest run", what,
                                    name, rate * seconds),
                        "check the units of its times, or use its mean in its place"});
    }
  };
  for (const Source& source : scenario.sources) {
    if (const auto& chain = source.arrivals.modulation) {
      check(jump_rate(*chain) * static_cast<double>(source.count), source.where, "arrival rate of",
            source.name);
    }
    if (const Channel* channel = source.channel ? &scenario.channels[*source.channel] : nullptr;
        channel != nullptr && channel->loops) {
      check(change_rate(*channel), channel->where, "rate of", channel->name);
    }
  }
  if (const auto& platform = scenario.platform; platform && !scenario.sources.empty()) {
    for (const Host& host : platform->hosts) {
      check(profile_changes(host.speed_profile) + profile_changes(host.state_profile), {platform->file},
            "host", host.name);
    }
    for (const Link& link : platform->links) {
      check(profile_changes(link.profile) + profile_changes(link.state_profile), {platform->file}, "link",
            link.name);
    }
  }
}

std::uint64_t count_replayed_jobs(const Scenario& scenario) {
  const double last_arrival = last_listed_arrival(scenario);
  double others = 0;
  for (const Source& source : scenario.sources) {
    others += arrival_rate(source) * last_arrival;
    if (others + total_update_rate(scenario) * last_arrival > static_cast<double>(scenario.run.max_jobs)) {
      throw InputError(
          {source.where,
           fmt::format("the random sources would send over {:.2g} jobs or updates before the job list ends, "
                       "and max_jobs is {}",
                       others + total_update_rate(scenario) * last_arrival, scenario.run.max_jobs),
           "shorten the list, or raise max_jobs"});
    }
  }
  return count_listed_jobs(scenario) + static_cast<std::uint64_t>(others);
}

std::optional<Problem> find_need_for_simgrid(const Scenario& scenario) {
  if (!scenario.platform) {
    return std::nullopt;
  }
  for (const Vm& vm : scenario.vms) {
    if (auto effect = find_hardware_effect(scenario, vm)) {
      return effect;
    }
  }
  for (const Source& source : scenario.sources) {
    if (failing_host(scenario, source) != no_host) {
      return Problem{source.where, source.name + " runs on a host that has a state profile",
                     "choose another host"};
    }
  }
  for (const Link& link : scenario.platform->links) {
    if (link.first_sender) {
      return Problem{
          *link.first_sender,
          is_distance(link)
              ? "what is sent here takes the latency between its hosts' coordinates"
              : fmt::format("what is sent here contends for the platform's links, such as \"{}\"", link.name),
          "remove the size so that it moves instantly"};
    }
  }
  return std::nullopt;
}

void require_support(const Scenario& scenario, Engine engine) {
  if (const auto need = engine == Engine::direct ? find_need_for_simgrid(scenario) : std::nullopt) {
    throw InputError({need->where,
                      need->cause + ", and the direct engine has only dedicated cores and an instant network",
                      "use --engine simgrid, or " + need->fix});
  }
}

}  // namespace queuegrid
