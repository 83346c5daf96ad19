#include "sim/experiment/experiment.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

#include "model/base/text.hpp"
#include "sim/planning/rounds.hpp"
#include "sim/process/temporary_file.hpp"
#include "sim/process/workers.hpp"
#include "sim/stats/settling.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t most_replications = 4096;
constexpr double most_replays = 20'000;

/// One simulation, from the first round to the estimates.
class Experiment {
 public:
  Experiment(const Subject& subject, const RunSettings& run, const SimulationOptions& options)
      : subject_(subject), run_(run), metrics_(subject.metrics), options_(options), needs_(subject.needs) {}

  Estimates carry_out() {
    if (subject_.once && subject_.repeats) {
      repeat(static_cast<double>(std::max<std::uint64_t>(1, *subject_.once)));
    } else if (subject_.once) {
      start({.replications = 1, .jobs = *subject_.once});
    } else if (run_.jobs) {
      start(first_round(static_cast<double>(*run_.jobs), needs_.warm_up, needs_.phase_locked));
    } else {
      tighten(settle());
    }
    if (log_) {
      log_->read(options_.job_log);
    }
    return conclude();
  }

 private:
  /// Discards what has been run, and runs a first round. Returns how many times too short its warm-up was.
  double start(const Round& round) {
    estimator_ = subject_.make_estimator();
    if (options_.job_log) {
      log_ = TemporaryFile::on_disk();
    }
    SettlingCheck check;
    run(round, &check);
    const double length = static_cast<double>(round.jobs) / static_cast<double>(round.replications);
    const double used = static_cast<double>(round.warm_up) / length;
    const bool checkable = !needs_.phase_locked && !subject_.once && length >= 10 * segment_count;
    const double shortfall = checkable ? check.warm_up_needed(used) / used : 0;
    settled_ = shortfall <= 1 && static_cast<double>(round.warm_up) >= needs_.warm_up / 2;
    return shortfall;
  }

  /// The jobs in which a run sees one spell above the metric, if that is a percentile with a parameter. Else
  /// 0.
  [[nodiscard]] double jobs_for_a_spell(const Metric& metric, const Estimator& estimator) const {
    double jobs = 0;
    if (const auto far = percentile_of(metric.measure()); far && has_parameter(metric.quantity)) {
      for (const std::size_t part : estimator.parts_of(metric)) {
        jobs = std::max(jobs, needs_.parts[part].memory / far->beyond);
      }
    }
    return jobs;
  }

  /// Until a run has seen many spells above a far percentile, that is too low and its interval too narrow.
  /// One that the whole budget would not show is not worth a longer run, and is no longer watched.
  double plan_for_far_percentiles() {
    const std::unique_ptr<Estimator> estimator = subject_.make_estimator();
    double jobs = 0;
    std::erase_if(watched_, [&](std::size_t index) {
      const double own = jobs_for_a_spell(metrics_[index], *estimator);
      const bool hopeless = own > static_cast<double>(budget_left());
      if (hopeless) {
        result_.notes.push_back(
            fmt::format("{} is watched, but would take about {:.1g} jobs. That is beyond max_jobs, so the "
                        "run did not wait for it.",
                        metrics_[index].name, spells_beyond * own));
      }
      jobs = hopeless ? jobs : std::max(jobs, spells_beyond * own);
      return hopeless;
    });
    return jobs;
  }

  /// Runs first rounds, ever longer, until the warm-up proves long enough or the budget is spent.
  Round settle() {
    double warm_up = needs_.warm_up;
    double jobs = std::max(needs_.jobs, needs_.phase_locked ? phase_draws * (4 * warm_up + 2) : 8 * warm_up);
    jobs = std::max(jobs, plan_for_far_percentiles());
    while (true) {
      const Round round =
          first_round(std::min(jobs, static_cast<double>(budget_left())), warm_up, needs_.phase_locked);
      const double shortfall = start(round);
      const double growth = std::clamp(2 * shortfall, 2.0, 16.0);
      if (shortfall <= 1 || budget_left() < 2 * round.jobs) {
        return round;
      }
      warm_up = growth * static_cast<double>(round.warm_up);
      jobs = growth * static_cast<double>(round.jobs);
    }
  }

  /// Adds rounds until the watched metrics are tight enough or the budget is spent.
  void tighten(const Round& first) {
    while (true) {
      const auto [worst, precision] = loosest();
      if (precision <= run_.precision) {
        return;
      }
      progress_.precision = precision;
      const Round round = further_round(
          first, (growth_for(precision) - 1) * static_cast<double>(estimator_->intervals().jobs()),
          budget_left(), needs_.phase_locked);
      if (round.replications == 0 || estimator_->intervals().replications() > most_replications) {
        note_budget(metrics_[worst], precision);
        return;
      }
      run(round, nullptr);
    }
  }

  /// Replays an input of about `jobs` jobs again and again, with other random numbers.
  void repeat(double jobs) {
    const auto round_of = [jobs](double replications) {
      return Round{.replications = static_cast<std::uint64_t>(replications),
                   .jobs = static_cast<std::uint64_t>(std::floor(replications) * jobs)};
    };
    if (run_.jobs) {
      start(round_of(std::clamp(std::ceil(static_cast<double>(*run_.jobs) / jobs), 2.0, most_replays)));
      return;
    }
    const auto affordable = [&] { return std::floor(static_cast<double>(budget_left()) / jobs); };
    start(round_of(std::max(2.0, std::min(affordable(), std::clamp(least_jobs / jobs, 16.0, 128.0)))));
    while (true) {
      const auto [worst, precision] = loosest();
      if (precision <= run_.precision) {
        return;
      }
      progress_.precision = precision;
      const auto done = static_cast<double>(estimator_->intervals().replications());
      const double more =
          std::min({std::ceil((growth_for(precision) - 1) * done), affordable(), most_replays - done});
      if (more < 1) {
        note_budget(metrics_[worst], precision);
        return;
      }
      run(round_of(more), nullptr);
    }
  }

  /// A quarter more than seems needed, so that the run seldom stops on a lucky small variance.
  [[nodiscard]] double growth_for(double precision) const {
    return std::clamp(1.25 * std::pow(precision / run_.precision, 2), 1.5, 16.0);
  }

  [[nodiscard]] std::uint64_t budget_left() const {
    const auto budget = std::max<std::uint64_t>(
        2, static_cast<std::uint64_t>(static_cast<double>(run_.max_jobs) / (1 + needs_.updates)));
    return budget - std::min(budget, spent_);
  }

  /// Whether it is of a source that is seen to lose at least 99.9% of its jobs. No longer run would give it
  /// times.
  [[nodiscard]] bool loses_every_job(const Metric& metric) const {
    if (metric.scope != Scope::source) {
      return false;
    }
    const auto lost =
        estimator_->estimate({.quantity = Quantity::loss, .scope = Scope::source, .element = metric.element});
    return lost && lost->value - lost->half_width.value_or(0) >= 0.999;
  }

  /// The watched metric whose interval is the widest for its value, and that ratio.
  [[nodiscard]] std::pair<std::size_t, double> loosest() const {
    std::pair<std::size_t, double> worst{0, 0};
    for (const std::size_t index : watched_) {
      const auto estimate = estimator_->estimate(metrics_[index]);
      if (!estimate && loses_every_job(metrics_[index])) {
        continue;
      }
      const double half_width = estimate ? estimate->half_width.value_or(never) : never;
      const double precision = half_width == 0 || !estimate ? half_width : half_width / estimate->value;
      worst = precision > worst.second ? std::pair(index, precision) : worst;
    }
    return worst;
  }

  void run(const Round& round, SettlingCheck* check) {
    spdlog::debug("{} replications: {} jobs in all, each after {} of warm-up", round.replications, round.jobs,
                  round.warm_up);
    const std::uint64_t first_index = estimator_->intervals().replications();
    const std::uint64_t before = result_.simulated_jobs;
    progress_.planned = before + round.jobs + round.replications * round.warm_up;
    Tasks tasks{.count = round.replications,
                .workers = options_.workers > 0 ? options_.workers : available_cores(),
                .process_per_task = options_.engine == Engine::simgrid,
                .prepare = subject_.prepare};
    const std::uint64_t period = std::min(static_cast<std::uint64_t>(needs_.period), 2 * round.warm_up);
    const auto stagger =
        std::max(period, static_cast<std::uint64_t>(257 / std::max(1.0, needs_.events / 10)));
    tasks.run = [&](std::size_t task, WorkerLink& link) {
      const std::uint64_t index = first_index + task;
      // Staggered starts keep a periodic system from being cut at the same phase in every replication.
      const ReplicationPlan plan{.index = index,
                                 .warm_up = round.warm_up + index * 101 % 257 * stagger / 257,
                                 .jobs = (round.jobs + task) / round.replications};
      const bool logs = log_ && (!subject_.once || index == 0);
      return pack(
          subject_.run(plan, {.log = logs ? link.send_text : nullptr, .progress = link.add_progress}));
    };
    tasks.take_result = [&](std::size_t /*task*/, std::string_view bytes) {
      const Record record = unpack_record(bytes);
      estimator_->add(record);
      result_.simulated_jobs += record.simulated;
      if (check != nullptr) {
        check->add(record);
      }
    };
    tasks.take_text = [&](std::string_view rows) {
      if (log_) {
        log_->append(rows);
      }
    };
    if (options_.progress) {
      tasks.show_progress = [&](std::uint64_t done) {
        progress_.done = std::min(before + done, progress_.planned);
        options_.progress(progress_);
      };
    }
    // A round of a millisecond or two is over before a process would have started.
    if (options_.engine == Engine::direct &&
        static_cast<double>(progress_.planned - before) * std::max(1.0, needs_.events) < 50'000) {
      WorkerLink link{.send_text = tasks.take_text, .add_progress = [](std::uint64_t /*jobs*/) {}};
      for (std::size_t task = 0; task < tasks.count; ++task) {
        tasks.take_result(task, tasks.run(task, link));
      }
    } else {
      run_in_workers(tasks);
    }
    spent_ += round.jobs;
  }

  void note_budget(const Metric& metric, double precision) {
    const std::string state = std::isfinite(precision) ? fmt::format("is within {:.2g}%, not {:.2g}%",
                                                                     100 * precision, 100 * run_.precision)
                                                       : "was never observed";
    const auto replications = static_cast<double>(estimator_->intervals().replications());
    const std::string limit =
        (subject_.repeats ? replications >= most_replays : replications > most_replications)
            ? fmt::format("{} replications", replications)
            : fmt::format("max_jobs = {}{}", run_.max_jobs,
                          needs_.updates > 0 ? ", status updates included" : "");
    result_.notes.push_back(
        fmt::format("The budget ended the run early ({}): {} {}.", limit, metric.name, state));
  }

  /// What the length of the run allows for the metrics of each part, with a note where that is not all.
  std::vector<Trust> judge_length() {
    std::vector<Trust> trust(needs_.parts.size(), settled_ ? Trust::firm : Trust::none);
    const bool few_phases =
        needs_.phase_locked && static_cast<double>(estimator_->intervals().replications()) < phase_draws / 4;
    const bool few_replays = subject_.repeats && estimator_->intervals().replications() < 8;
    const char* remedy = run_.jobs ? "jobs" : "max_jobs";
    if (!settled_) {
      result_.notes.push_back(
          fmt::format("The run was too short to reach a steady state, so values may be biased and get no "
                      "verdict. Raise {}.{}",
                      remedy,
                      needs_.may_be_unstable ? " If the times then only grow, the system has no steady "
                                               "state, although its loads are below 1."
                                             : ""));
    }
    if (few_phases) {
      result_.notes.push_back(
          fmt::format("The result depends on the phases of periodic sources or traces, and the run drew too "
                      "few. Raise {}.",
                      remedy));
    }
    for (std::size_t part = 0; part < trust.size(); ++part) {
      const std::string& name = needs_.parts[part].name;
      const bool too_few =
          static_cast<double>(estimator_->intervals().jobs()) < needs_.parts[part].jobs * 0.6;
      if (too_few && settled_) {
        result_.notes.push_back(
            fmt::format("The run was too short for honest intervals at {}. Raise {} to {:.2g}.", name, remedy,
                        1.05 * needs_.parts[part].jobs * (run_.jobs ? 1 : 1 + needs_.updates)));
      }
      if (too_few || few_phases || few_replays || needs_.parts[part].heavy_tail) {
        trust[part] = std::min(trust[part], Trust::rough);
      }
      if (const double error = estimator_->clock_error(part); error > 1e-4) {
        trust[part] = error > 1e-2 ? Trust::none : trust[part];
        result_.notes.push_back(
            fmt::format("The clock ran so far that its rounding reached {:.2g}% of the service times at {}.",
                        100 * error, name));
      }
    }
    return trust;
  }

  Estimates conclude() {
    result_.notes.insert(result_.notes.end(), needs_.warnings.begin(), needs_.warnings.end());
    const std::vector<Trust> trust = judge_length();
    std::vector<std::string> unobserved;
    std::vector<std::string> too_rare;
    for (const Metric& metric : metrics_) {
      Trust allowed = Trust::firm;
      for (const std::size_t part : estimator_->parts_of(metric)) {
        allowed = std::min(allowed, trust[part]);
      }
      for (Estimate share : estimator_->shares_within(metric)) {
        share.trust = std::min(share.trust, allowed);
        result_.shares_within[result_.metrics.size()].push_back(share);
      }
      std::optional<Estimate> estimate = estimator_->estimate(metric);
      if (estimate) {
        estimate->trust = std::min(estimate->trust, allowed);
        if (has_curve(metric)) {
          result_.curves[result_.metrics.size()] = estimator_->curve(metric);
        }
      } else {
        (has_parameter(metric.quantity) ? too_rare : unobserved).push_back(metric.name);
      }
      result_.metrics.push_back(estimate);
    }
    if (!unobserved.empty()) {
      result_.notes.push_back(
          fmt::format("Nothing was observed that gives a value for {}.", join(unobserved)));
    }
    if (!too_rare.empty()) {
      result_.notes.push_back(
          fmt::format("The run saw too little beyond {} to give a value. Such a percentile needs to be "
                      "watched, with enough {}.",
                      join(too_rare), run_.jobs ? "jobs" : "max_jobs"));
    }
    result_.jobs = estimator_->intervals().jobs();
    result_.replications = estimator_->intervals().replications();
    return std::move(result_);
  }

  const Subject& subject_;
  const RunSettings& run_;
  const std::vector<Metric>& metrics_;
  const SimulationOptions& options_;
  const RunNeeds& needs_;
  std::vector<std::size_t> watched_ = subject_.watched;
  std::unique_ptr<Estimator> estimator_;
  std::optional<TemporaryFile> log_;
  std::uint64_t spent_ = 0;  ///< measured jobs, those of discarded rounds included
  bool settled_ = false;
  Progress progress_;
  Estimates result_;
};

}  // namespace

Estimates run_experiment(const Subject& subject, const RunSettings& run, const SimulationOptions& options) {
  return Experiment(subject, run, options).carry_out();
}

}  // namespace queuegrid
