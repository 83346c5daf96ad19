#include "bench/coverage_study.hpp"

#include <cmath>

#include "analytic/network/predict.hpp"
#include "bench/harness.hpp"
#include "sim/experiment/simulate.hpp"
#include "sim/process/bytes.hpp"
#include "sim/process/workers.hpp"
#include "validation/results/compare.hpp"

namespace queuegrid {

template <class Archive>
void serialize(Archive& archive, Coverage& coverage) {
  archive(coverage.runs, coverage.covered, coverage.contradicted, coverage.jobs, coverage.relative_error);
}

namespace {

bool any_contradicted(const std::vector<Metric>& metrics, const Estimates& estimates,
                      const Predictions& predictions) {
  std::vector<Outcome> outcomes(1);
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    MetricOutcome metric{.metric = metrics[index], .simulated = estimates.metrics[index]};
    for (const Prediction& prediction : predictions.metrics[index]) {
      metric.checks.push_back({.prediction = prediction});
    }
    outcomes[0].metrics.push_back(std::move(metric));
  }
  compare(outcomes);
  return exit_status(outcomes) == 1;
}

}  // namespace

std::vector<CoverageCase> coverage_cases() {
  const std::string unit = rate_law("exponential", 1);
  const auto mm1 = [&](double load) { return one_vm(rate_law("exponential", load), unit); };
  const std::string classes = R"(
    source = [{ name = "a", arrivals = { law = "exponential", rate = 1.5 }, weight = 3, to = "app" },
              { name = "b", arrivals = { law = "exponential", rate = 1 }, weight = 2, to = "app" },
              { name = "c", arrivals = { law = "exponential", rate = 2 }, weight = 1, to = "app" }]
    vm = [{ name = "app", discipline = "weighted-pps", work = { law = "exponential", mean = 0.211 } }]
  )";
  const std::string on_off = R"(
    channel = [{ name = "lte", rate = "10Mbps", mean_good = 1, mean_bad = 0.5 }]
    device = [{ name = "camera", rate = "2Mbps", channel = "lte", to = "cloud" }]
    instance = [{ name = "cloud", capacity = "3Mbps" }]
  )";
  // The truths are closed forms, or values computed apart from queuegrid.
  return {
      {"M/M/1, load 0.5", mm1(0.5), "web.response_time", 2},
      {"M/M/1, load 0.9", mm1(0.9), "web.response_time", 10},
      {"M/M/1, load 0.95", mm1(0.95), "web.response_time", 20},
      {"M/M/16, load 0.9", one_vm(rate_law("exponential", 14.4), unit, "cores = 16"), "web.response_time",
       1.369589621170},
      {"M/G/1, lognormal scv 4, load 0.7", one_vm(rate_law("exponential", 0.7), rate_law("lognormal", 1, 4)),
       "web.response_time", 1 + 0.7 * 5 / (2 * 0.3)},
      {"M/G/1, hyperexponential scv 4, load 0.8",
       one_vm(rate_law("exponential", 0.8), rate_law("hyperexponential", 1, 4)), "web.response_time", 11},
      {"GE/M/10/20 blocking", one_vm(rate_law("ge", 8, 3), unit, "cores = 10\nwaiting_room = 10"),
       "app.blocking", 0.0487237916517},
      {"weighted-pps, heaviest class, load 0.9495", classes, "app.c.jobs", 12.1172283993},
      {"M/M/1, load 0.8, 99th percentile", mm1(0.8), "web.response_time_p99", 5 * std::log(100)},
      {"M/M/1, load 0.8, 99.9th percentile", mm1(0.8), "web.response_time_p99_9", 5 * std::log(1000)},
      {"on-off channel, cloud backlog", on_off, "cloud.backlog", 0.50800895e6},
  };
}

Coverage& Coverage::operator+=(const Coverage& other) {
  runs += other.runs;
  covered += other.covered;
  contradicted += other.contradicted;
  jobs += other.jobs;
  relative_error += other.relative_error;
  return *this;
}

Coverage measure_coverage(const CoverageCase& wanted, double precision, std::size_t first_seed,
                          std::size_t seeds) {
  Scenario scenario = scenario_from(wanted.scenario);
  scenario.run.precision = precision;
  scenario.run.watch = {{wanted.metric}};
  const std::vector<Metric> metrics = list_metrics(scenario);
  const std::size_t watched = watched_metrics(scenario, metrics).front();
  const Predictions predictions = predict(scenario, metrics);
  const auto run_seed = [&](std::size_t task, WorkerLink& /*link*/) {
    scenario.run.seed = first_seed + task;
    const Estimates estimates = simulate(scenario, metrics, {.engine = Engine::direct, .workers = 1});
    const Estimate estimate = estimates.metrics[watched].value_or(Estimate{});
    return to_bytes(
        Coverage{.runs = 1,
                 .covered = std::abs(estimate.value - wanted.truth) <= estimate.half_width ? 1U : 0U,
                 .contradicted = any_contradicted(metrics, estimates, predictions) ? 1U : 0U,
                 .jobs = static_cast<double>(estimates.simulated_jobs),
                 .relative_error = estimate.value / wanted.truth - 1});
  };
  Coverage total;
  run_in_workers({.count = seeds,
                  .workers = available_cores(),
                  .process_per_task = false,
                  .run = run_seed,
                  .take_result = [&](std::size_t /*task*/, std::string_view bytes) {
                    total += from_bytes<Coverage>(bytes);
                  }});
  return total;
}

}  // namespace queuegrid
