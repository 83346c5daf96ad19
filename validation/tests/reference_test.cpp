// Values computed apart from the project, and SimGrid's example platforms. Neither is part of the project.

#include <map>
#include <nlohmann/json.hpp>

#include "analytic/formulas/batch_chain.hpp"
#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/ge_phase_type.hpp"
#include "analytic/formulas/mmn.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;
using Values = std::map<std::string, double>;

std::vector<Json> cases_of(const std::vector<std::string>& models) {
  std::vector<Json> found;
  for (const Json& entry : Json::parse(std::ifstream(shared_folder() / "reference/queues.json"))) {
    if (std::ranges::find(models, entry["model"].get<std::string>()) != models.end()) {
      found.push_back(entry);
    }
  }
  return found;
}

void expect_values(const Json& entry, const Values& ours, double relative) {
  for (const auto& [key, value] : entry["metrics"].items()) {
    EXPECT_THAT(ours.at(key), close_to(value, relative)) << entry["name"] << " " << key;
  }
}

TEST(Reference, MmnFormulas) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::vector<Json> cases = cases_of({"mmn"});
  EXPECT_EQ(cases.size(), 8);
  for (const Json& entry : cases) {
    const Json& given = entry["params"];
    const MmnSolution ours = solve_mmn({given["lam"], given["mu"], given["n"]});
    expect_values(entry,
                  {{"p_wait", ours.wait_probability},
                   {"log_p0", ours.log_empty},
                   {"Lq", ours.waiting_jobs},
                   {"var_Lq", ours.waiting_jobs_variance},
                   {"L", ours.jobs},
                   {"Wq", ours.waiting_time},
                   {"T", ours.response_time},
                   {"wait_tail", waiting_tail(ours, given["x"])},
                   {"sojourn_tail", response_tail(ours, given["x"])},
                   {"sojourn_pdf", response_density(ours, given["x"])}},
                  1e-11);  // twelve digits are given
  }
}

Law service_of(const Json& given) {
  if (given.contains("mu")) {
    return {.mean = 1 / given["mu"].get<double>()};
  }
  const std::map<std::string, LawKind> kinds{{"gamma", LawKind::gamma},
                                             {"h2", LawKind::hyperexponential},
                                             {"lognormal", LawKind::lognormal},
                                             {"deterministic", LawKind::deterministic}};
  return {kinds.at(given["service"]["kind"]), given["service"]["mean"], given["service"]["scv"]};
}

Values values_of(const BatchSolution& solution) {
  const BatchMeans& means = solution.means;
  return {{"L", means.jobs},
          {"Lq", means.waiting_jobs},
          {"p_block", means.blocking},
          {"p_full", solution.full},
          {"p_immediate", means.immediate_service},
          {"p_idle_server", solution.idle_server},
          {"throughput", means.throughput},
          {"Wq", means.waiting_time},
          {"T", means.response_time}};
}

TEST(Reference, BatchFormulas) {
  SKIP_WITHOUT_SHARED_DATA();
  int checked = 0;
  for (const Json& entry : cases_of({"ge_m", "ge_g", "ge_g_chain_approx", "ge_g_approx"})) {
    const Json& given = entry["params"];
    const BatchQueue queue{given["lam"], given["alpha"], service_of(given), given["m"],
                           given["r"].get<std::size_t>()};
    if (entry["kind"] == "simulated") {
      continue;
    }
    ++checked;
    if (entry["model"] == "ge_m") {
      const BatchSolution solution = solve_ge_exponential(queue).value();
      Values ours = values_of(solution);
      ours["wait_tail"] = ge_exponential_times(queue, solution).waiting(given["x"]);
      expect_values(entry, ours, 1e-11);
    } else if (entry["model"] == "ge_g_approx") {
      expect_values(entry, values_of({.means = rescale_ge_exponential(queue).value()}), 1e-9);  // ten digits
    } else {
      expect_values(
          entry,
          values_of((entry["model"] == "ge_g" ? solve_ge_phase_type : solve_batch_chain)(queue).value()),
          1e-9);
    }
  }
  EXPECT_EQ(checked, 12);
}

std::string scenario_of(const Json& entry) {
  const Json& given = entry["params"];
  if (entry["model"] == "mmn") {
    return source("s", exponential(1 / given["lam"].get<double>()),
                  exponential(1 / given["mu"].get<double>()), "deadline = " + given["x"].dump()) +
           app("cores = " + given["n"].dump());
  }
  if (given.contains("r")) {
    const Law service = service_of(given);
    const std::string kind =
        given.contains("mu") ? "exponential" : given["service"]["kind"].get<std::string>();
    return source("s", law("ge", 1 / given["lam"].get<double>(), 2 / given["alpha"].get<double>() - 1),
                  law(kind == "h2" ? "hyperexponential" : kind, service.mean, service.scv)) +
           app(fmt::format("cores = {}\nwaiting_room = {}", given["m"].dump(), given["r"].dump()));
  }
  std::string text = app(entry["model"] == "gps" ? "discipline = 'gps'" : "discipline = 'weighted-pps'");
  for (std::size_t k = 0; k < given["alpha"].size(); ++k) {
    text += source(fmt::format("c{}", k), law("gamma", 1 / given["alpha"][k].get<double>(), given["ca2"]),
                   law("gamma", given["m"], given["cs2"]), "weight = " + given["weights"][k].dump());
  }
  return text;
}

/// The figures of a reference entry under our metrics' names.
Values named(const Json& figures) {
  const std::map<std::string, std::string> names{{"L", "jobs"},
                                                 {"Lq", "waiting_jobs"},
                                                 {"var_Lq", "waiting_jobs_variance"},
                                                 {"Wq", "waiting_time"},
                                                 {"T", "response_time"},
                                                 {"sojourn_tail", "deadline_miss"},
                                                 {"p_block", "blocking"},
                                                 {"p_immediate", "immediate_service"},
                                                 {"throughput", "throughput"},
                                                 {"W", "workload"}};
  Values values;
  for (const auto& [key, value] : figures.items()) {
    for (std::size_t k = 0; key == "Z" && k < value.size(); ++k) {
      values[fmt::format("app.c{}.jobs", k)] = value[k];
    }
    if (names.contains(key)) {
      values["app." + names.at(key)] = value;
    }
  }
  return values;
}

TEST(Reference, GpsFormulas) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::vector<Json> cases = cases_of({"gps", "weighted_pps"});
  EXPECT_EQ(cases.size(), 12);
  for (const Json& entry : cases) {
    const Trial trial = Bench().analyze(scenario_of(entry));
    for (const auto& [name, value] : named(entry.value("published", Json::object()))) {
      EXPECT_THAT(trial.predicted(name, "gps-heavy-traffic"), close_to(value, 1e-7)) << entry["name"];
    }
    for (const auto& [name, value] : entry["kind"] == "simulated" ? Values() : named(entry["metrics"])) {
      const Prediction& best = trial.metric(name).checks.at(0).prediction;
      EXPECT_EQ(best.kind, Kind::exact) << entry["name"];
      EXPECT_NEAR(best.value.value(), value, entry.value("abs_tolerance", 1e-11 * value))
          << entry["name"] << name;
    }
  }
}

/// Simulates the cases with the default stopping rule, and checks their figures as exact predictions.
void expect_not_contradicted(const std::vector<Json>& cases, Engine engine, const std::string& precision) {
  std::vector<Outcome> outcomes;
  for (const Json& entry : cases) {
    Outcome outcome =
        Bench()
            .run(fmt::format("[run]\nprecision = '{}'\nmax_jobs = 1e8\n", precision) + scenario_of(entry),
                 {.analyze = false, .simulation = {.engine = engine}})
            .outcome;
    outcome.title = entry["name"];
    EXPECT_THAT(outcome.notes, testing::IsEmpty())
        << outcome.title;  // so the run is long enough to contradict
    const Values widths = named(entry.value("half_width_95", Json::object()));
    for (const auto& [name, value] : named(entry["metrics"])) {
      MetricOutcome& metric =
          *std::ranges::find(outcome.metrics, name, [](const auto& each) { return each.metric.name; });
      metric.checks.push_back({.prediction = {"reference", Kind::exact, value}});
      double& error = metric.simulated.value().standard_error;
      error = std::hypot(error, widths.contains(name) ? widths.at(name) / 2 : 0);
    }
    outcomes.push_back(outcome);
  }
  compare(outcomes);
  EXPECT_FALSE(outcomes.empty());
  EXPECT_EQ(exit_status(outcomes), 0) << to_table(outcomes, false);
}

std::vector<Json> simulated_cases(bool heavy) {
  std::vector<Json> cases = cases_of({"mmn", "ge_m", "ge_g", "gps", "weighted_pps"});
  std::erase_if(cases, [&](const Json& entry) {
    const std::string name = entry["name"];
    const bool is_heavy = name.find("000") != std::string::npos || name.find("rho099") != std::string::npos;
    return is_heavy != heavy || name == "mmn_n5000_singular";  // load 0.9998 would need 8e10 jobs
  });
  return cases;
}

TEST(Reference, DoesNotContradictSimGrid) {
  SKIP_WITHOUT_SHARED_DATA();
  expect_not_contradicted(simulated_cases(false), Engine::simgrid, "10%");
}

TEST(Reference, DoesNotContradictTheDirectEngine) {
  SKIP_WITHOUT_SHARED_DATA();
  expect_not_contradicted(simulated_cases(false), Engine::direct, "2%");
}

TEST(Reference, DoesNotContradictTheDirectEngineInHeavyTraffic) {
  SKIP_WITHOUT_SHARED_DATA();
  expect_not_contradicted(simulated_cases(true), Engine::direct, "10%");
}

TEST(Reference, EverySimGridExamplePlatformRuns) {
  SKIP_WITHOUT_SHARED_DATA();
  int ran = 0;
  for (const auto& file : std::filesystem::directory_iterator(shared_folder() / "data/simgrid-platforms")) {
    if (file.path().extension() != ".xml") {
      continue;
    }
    // A flop every 100 s fits the slowest host, and a job takes 1 / speed.
    const Trial trial = Bench().run(measuring(8) + source("s", "'100s'", "'1f'") + app(),
                                    {.overrides = {{"platform", file.path().string(), "--platform"}}});
    ASSERT_EQ(trial.outcome.reason, "");
    ++ran;
    const std::string name = file.path().filename().string();
    if (name.find("profile") == std::string::npos && name.find("availab") == std::string::npos &&
        name.find("failures") == std::string::npos) {
      EXPECT_THAT(trial.value("s.response_time"), close_to(trial.predicted("s.response_time", "two-moment"),
                                                           1e-3 + 1e-11 / trial.value("s.response_time")))
          << name;
    }
  }
  EXPECT_EQ(ran, 48);
}

}  // namespace
}  // namespace queuegrid
