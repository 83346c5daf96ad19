#include "sim/experiment/pilot.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

#include "model/placement/placement.hpp"
#include "model/stability/overloads.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/actors/engine.hpp"
#include "sim/actors/world.hpp"
#include "sim/direct/engine.hpp"
#include "sim/experiment/feasibility.hpp"
#include "sim/planning/run_length.hpp"
#include "sim/process/bytes.hpp"
#include "sim/process/workers.hpp"
#include "sim/run/replication.hpp"
#include "sim/stats/trend.hpp"

namespace queuegrid {
namespace {

constexpr std::uint64_t first_replication = std::uint64_t{1} << 30U;  // beyond those of any main run
constexpr double least_length = 4096;                                 // arrivals

/// What one replication saw of one queue.
struct Observation {
  Trend trend;
  double jobs = 0;        ///< at the end
  double busy_cores = 0;  ///< on average

  template <class Archive>
  void serialize(Archive& archive) {
    archive(trend.steady, trend.rise, trend.level, jobs, busy_cores);
  }
};

/// A queue in doubt: one VM copy, or all the jobs on links and channels.
struct Suspect {
  const Doubt* doubt = nullptr;
  std::size_t copy = 0;
  std::vector<std::vector<Observation>> rounds;  ///< by round and replication, until it is found steady
  bool steady = false;

  [[nodiscard]] double mean(std::size_t rounds_back, double (*read)(const Observation&)) const {
    const std::vector<Observation>& round = rounds[rounds.size() - 1 - rounds_back];
    double sum = 0;
    for (const Observation& observation : round) {
      sum += read(observation);
    }
    return sum / static_cast<double>(round.size());
  }
};

double level_of(const Observation& observation) {
  return observation.trend.level;
}

/// Looks at the suspects in one replication.
class Observer {
 public:
  Observer(const Scenario& scenario, const std::vector<Suspect>& suspects)
      : scenario_(scenario), suspects_(suspects), lengths_(suspects.size()), observations_(suspects.size()) {}

  void look(Replication& replication, double now) {
    began_ = looks_ == 0 ? now : began_;
    for (std::size_t index = 0; looks_ < look_count && index < suspects_.size(); ++index) {
      if (const auto vm = suspects_[index].doubt->vm) {
        look_at_copy(replication.copies(), *vm, index, now);
      } else {
        lengths_[index].at(looks_) = observations_[index].jobs =
            static_cast<double>(replication.count_travelling());
      }
    }
    ++looks_;
  }

  [[nodiscard]] std::vector<Observation> result() {
    for (std::size_t index = 0; index < observations_.size(); ++index) {
      observations_[index].trend = find_trend(lengths_[index]);
    }
    return observations_;
  }

 private:
  /// The unfinished work shows a slow growth sooner than the whole jobs do.
  void look_at_copy(VmCopies& copies, std::size_t vm, std::size_t index, double now) {
    const VmCopy& copy = copies.of_vm(vm)[suspects_[index].copy];
    double work = 0;
    double busy = 0;
    for (std::size_t job_class = 0; job_class < metered_classes(scenario_.vms[vm]); ++job_class) {
      work += copy.meters[job_class].workload(now);
      busy += copy.meters[job_class].busy_seconds(now);
    }
    lengths_[index].at(looks_) = work / service_range(scenario_, scenario_.vms[vm]).shortest;
    Observation& observation = observations_[index];
    observation.jobs = static_cast<double>(copies.jobs_at(copy));
    if (looks_ == 0) {
      observation.busy_cores = busy;
    } else if (looks_ + 1 == look_count) {
      observation.busy_cores = now > began_ ? (busy - observation.busy_cores) / (now - began_) : 0;
    }
  }

  const Scenario& scenario_;
  const std::vector<Suspect>& suspects_;
  std::vector<Lengths> lengths_;  ///< by suspect, like the next
  std::vector<Observation> observations_;
  std::size_t looks_ = 0;
  double began_ = 0;
};

class Pilot {
 public:
  Pilot(const Scenario& scenario, const SimulationOptions& options)
      : scenario_(scenario),
        options_(options),
        needs_(assess_job_needs(scenario)),
        // Both engines give the same jobs, so the faster one serves whenever it can.
        direct_(!find_need_for_simgrid(scenario)),
        replications_(needs_.phase_locked ? 16 : 4) {
    for (const Doubt& doubt : scenario.doubts) {
      const Vm* vm = doubt.vm ? &scenario.vms[*doubt.vm] : nullptr;
      for (std::size_t copy = 0; vm != nullptr && copy < vm->count; ++copy) {
        if (!is_bounded(scenario, *vm, copy)) {
          suspects_.push_back({&doubt, copy});
        }
      }
      if (vm == nullptr &&
          std::ranges::all_of(suspects_, [](const Suspect& other) { return other.doubt->vm.has_value(); })) {
        suspects_.push_back({&doubt});
      }
    }
  }

  PilotResult run() {
    // A small max_jobs asks for a quick answer, not for a wrong one.
    const double budget =
        std::max(static_cast<double>(scenario_.run.max_jobs), direct_ ? 2e7 : 1e6) / (1 + needs_.updates);
    const auto pending = [this] { return !std::ranges::all_of(suspects_, &Suspect::steady); };
    double length = std::max(least_length, 2 * needs_.warm_up);
    for (; pending() && static_cast<double>(jobs_) + cost_of(length) <= budget; length *= 4) {
      run_round(length);
      for (Suspect& suspect : suspects_) {
        judge(suspect);
      }
    }
    PilotResult result{.measured = scenario_, .jobs = jobs_};
    result.measured.doubts.clear();
    for (const Suspect& suspect : suspects_) {
      if (suspect.steady) {
        use_measured_load(suspect, result.measured);
      } else {
        refuse_if_still_rising(suspect);
        if (result.doubts.empty() || result.doubts.back().subject != suspect.doubt->subject) {
          result.doubts.push_back(*suspect.doubt);
        }
      }
    }
    return result;
  }

 private:
  [[nodiscard]] double cost_of(double length) const {
    return static_cast<double>(replications_) * (needs_.warm_up + 1.25 * length);
  }

  void run_round(double length) {
    // Whatever takes time to fill must have done so, and a queue that starts empty needs a while to rise.
    const auto lead = static_cast<std::uint64_t>(needs_.warm_up + length / 4);
    const auto gap = static_cast<std::uint64_t>(length / (look_count - 1)) | 1U;
    arrivals_ = lead + gap * (look_count - 1);
    spdlog::debug("pilot run: {} replications of {} jobs", replications_, arrivals_);
    Tasks tasks{.count = replications_,
                .workers = options_.workers > 0 ? options_.workers : available_cores(),
                .process_per_task = !direct_};
    if (!direct_) {
      tasks.prepare = [this] { load_world(scenario_); };
    }
    tasks.run = [&](std::size_t task, WorkerLink& link) {
      Observer observer(scenario_, suspects_);
      Replication replication(scenario_, {.index = first_replication + task, .warm_up = arrivals_},
                              {.progress = link.add_progress});
      replication.call_at_arrivals(lead, gap, [&](double now) { observer.look(replication, now); });
      if (direct_) {
        run_directly(replication);
      } else {
        run_on_simgrid(replication);
      }
      return to_bytes(observer.result());
    };
    tasks.take_result = [&](std::size_t task, std::string_view bytes) {
      const auto observations = from_bytes<std::vector<Observation>>(bytes);
      for (std::size_t index = 0; index < suspects_.size(); ++index) {
        if (Suspect& suspect = suspects_[index]; !suspect.steady) {
          (task == 0 ? suspect.rounds.emplace_back() : suspect.rounds.back())
              .push_back(observations.at(index));
        }
      }
    };
    if (options_.progress) {
      tasks.show_progress = [&](std::uint64_t done) {
        const std::uint64_t planned = jobs_ + replications_ * arrivals_;
        options_.progress({.done = std::min(jobs_ + done, planned), .planned = planned});
      };
    }
    run_in_workers(tasks);
    jobs_ += replications_ * arrivals_;
  }

  void judge(Suspect& suspect) const {
    const std::vector<Observation>& now = suspect.rounds.back();
    suspect.steady =
        std::ranges::all_of(now, [](const Observation& observation) { return observation.trend.steady; });
    for (std::size_t task = 0; !suspect.steady && suspect.rounds.size() > 1 && task < now.size(); ++task) {
      if (keeps_growing(suspect.rounds[suspect.rounds.size() - 2][task].trend, now[task].trend)) {
        throw UnstableError(
            {suspect.doubt->where,
             fmt::format("{} keeps growing, to {:.0f} jobs after {} arrivals, so there is no steady state",
                         name_of(suspect), now[task].jobs, arrivals_),
             fix_for(suspect)});
      }
    }
  }

  /// At a load of just 1, a queue wanders upwards: a run 16 times as long makes it 4 times as long.
  void refuse_if_still_rising(const Suspect& suspect) const {
    if (suspect.rounds.size() > 3 && suspect.mean(0, level_of) > 1.8 * suspect.mean(2, level_of)) {
      throw UnstableError({suspect.doubt->where,
                           fmt::format("{} was still growing after {} arrivals, so its load is 1 or too near "
                                       "it to find a steady state",
                                       name_of(suspect), arrivals_),
                           fix_for(suspect) + "; or raise max_jobs to look for longer"});
    }
  }

  [[nodiscard]] std::string name_of(const Suspect& suspect) const {
    const auto& vm = suspect.doubt->vm;
    if (vm) {
      const Vm& own = scenario_.vms[*vm];
      return "the queue at " + suspect.doubt->subject +
             (own.count > 1 ? " (" + copy_name(own, suspect.copy) + ")" : "");
    }
    const bool several =
        std::ranges::count_if(scenario_.doubts, [](const Doubt& doubt) { return !doubt.vm; }) > 1;
    return "the traffic on " + suspect.doubt->subject + (several ? " or another link" : "");
  }

  [[nodiscard]] static std::string fix_for(const Suspect& suspect) {
    return suspect.doubt->vm ? "give it less work, more cores, copies or speed, or a finite waiting_room"
                             : "send fewer or smaller jobs over it, or raise its bandwidth";
  }

  /// The main run is planned from the loads, and the estimate may be far off.
  void use_measured_load(const Suspect& suspect, Scenario& measured) const {
    const auto& index = suspect.doubt->vm;
    if (!index || scenario_.vms[*index].tier || find_hardware_effect(scenario_, scenario_.vms[*index])) {
      return;
    }
    Vm& vm = measured.vms[*index];
    const double estimate = offered_load(scenario_, scenario_.vms[*index], suspect.copy);
    const double busy =
        suspect.mean(0, [](const Observation& observation) { return observation.busy_cores; });
    for (std::size_t job_class = 0; estimate > 0 && job_class < vm.classes.size(); ++job_class) {
      vm.rates[suspect.copy * vm.classes.size() + job_class] *= busy / estimate;
    }
  }

  const Scenario& scenario_;
  const SimulationOptions& options_;
  RunNeeds needs_;
  bool direct_;
  std::size_t replications_;
  std::vector<Suspect> suspects_;
  std::uint64_t arrivals_ = 0;  ///< in each replication of the last round
  std::uint64_t jobs_ = 0;
};

}  // namespace

PilotResult run_pilot(const Scenario& scenario, const SimulationOptions& options) {
  return Pilot(scenario, options).run();
}

}  // namespace queuegrid
