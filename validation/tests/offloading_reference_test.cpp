// The real traces, and offloading values computed apart from the project. Neither is part of the project.

#include <map>
#include <nlohmann/json.hpp>

#include "analytic/formulas/fluid_tandem.hpp"
#include "analytic/formulas/offloading.hpp"
#include "traces/fit.hpp"
#include "traces/trace_reader.hpp"
#include "validation/run/replay.hpp"
#include "validation/sizing/prices.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

std::vector<Json> cases_of(const std::string& kind) {
  const Json all = Json::parse(std::ifstream(shared_folder() / "reference/offloading.json"));
  std::vector<Json> found;
  std::ranges::copy_if(all["cases"], std::back_inserter(found),
                       [&](const Json& entry) { return entry["kind"] == kind; });
  EXPECT_FALSE(found.empty());
  return found;
}

std::string data(const std::string& name) {
  return std::filesystem::absolute(shared_folder() / "data" / name).string();
}

/// In Mbit/s, as the reference is.
ModulatedRate chain_of(const Json& input) {
  if (input.contains("trace")) {
    ModulatedRate chain = fit_chain(read_trace({data(input["trace"])}), input["k"]);
    std::ranges::transform(chain.rates, chain.rates.begin(), [](double rate) { return rate / 1e6; });
    return modulate(chain.rates, chain.generator);
  }
  if (input.contains("Q")) {
    return modulate(input["r"], input["Q"]);
  }
  const double alpha = input["alpha"];
  const double beta = input["beta"];
  return modulate({0, input["r"]}, {{-alpha, alpha}, {beta, -beta}});
}

std::string scenario_of(const ModulatedRate& chain, double input, double capacity) {
  Json rates;
  for (const double rate : chain.rates) {
    rates.push_back(fmt::format("{}Mbps", rate));
  }
  return channel("c", fmt::format("rates = {}\ngenerator = {}", rates.dump(), Json(chain.generator).dump())) +
         device("d", "c", input) + cloud(capacity);
}

TEST(Reference, FluidFormulasAndTheirSimulation) {
  SKIP_WITHOUT_SHARED_DATA();
  std::vector<Outcome> outcomes;
  for (const char* kind : {"gilbert-elliott", "ctmc", "fit"}) {
    for (const Json& entry : cases_of(kind)) {
      SCOPED_TRACE(entry["id"].dump());
      const Json& expect = entry["expect"];
      const double input = entry["input"]["a"];
      const auto near = [&](double value) { return close_to(value, entry["rel_tol"]); };
      const ModulatedRate chain = chain_of(entry["input"]);
      const FluidQueueSolution queue = solve_fluid_queue(chain, input);
      EXPECT_THAT(queue.decay, near(expect["x_decay"]));
      const std::size_t slow = chain.rates.size() - expect["theta"].size();
      for (std::size_t state = slow; state < chain.rates.size(); ++state) {
        EXPECT_THAT(queue.emptying[state], near(expect["theta"][state - slow]));
      }
      const Trial trial = Bench().validate(scenario_of(chain, input, entry["input"]["c"]));
      for (const auto& [name, key, unit] :
           {std::tuple("d.backlog", "mean_x", 1e6), std::tuple("d.backlogged", "p_x_positive", 1.0),
            std::tuple("d.offload_scv", "scv", 1.0), std::tuple("cloud.backlog", "mean_y_exact", 1e6)}) {
        EXPECT_EQ(trial.metric(name).checks.at(0).prediction.kind, Kind::exact);
        EXPECT_THAT(trial.metric(name).checks.at(0).prediction.value.value() / unit, near(expect[key]))
            << key;
      }
      EXPECT_THAT(trial.predicted("cloud.backlog", "proposition-1") / 1e6, near(expect["mean_y_paper"]));
      EXPECT_EQ(trial.estimate("cloud.backlog").trust, Trust::firm);
      outcomes.push_back(trial.outcome);
    }
  }
  compare(outcomes);
  EXPECT_EQ(exit_status(outcomes), 0) << to_table(outcomes, false);
}

TEST(Reference, FittedChains) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const Json& entry : cases_of("fit")) {
    const ModulatedRate chain = chain_of(entry["input"]);
    const Json& expect = entry["expect"];
    for (std::size_t from = 0; from < 10; ++from) {
      EXPECT_THAT(chain.rates.at(from), close_to(expect["r"][from], 1e-9));
      for (std::size_t to = 0; to < 10; ++to) {
        EXPECT_NEAR(std::max(0.0, chain.generator[from][to]) * expect["seconds_in_state"][from].get<double>(),
                    expect["jumps"][from][to], 1e-9);
      }
    }
  }
}

TEST(Reference, FluidEdges) {
  SKIP_WITHOUT_SHARED_DATA();
  const Json entry = cases_of("edge").at(0);
  for (const Json& edge : entry["expect"]) {
    const Trial trial =
        Bench().validate(scenario_of(modulate(edge["r"], entry["input"]["Q"]), edge["a"], edge["c"]));
    if (edge["mean_y"] == "unstable") {
      EXPECT_EQ(trial.outcome.status, Status::unstable);
    } else {
      EXPECT_EQ(trial.value("cloud.backlog"), 0);
      EXPECT_EQ(trial.predicted("cloud.backlog", "fluid-tandem"), 0);
    }
  }
}

TEST(Reference, EffectiveCapacities) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const Json& entry : cases_of("effective-capacity")) {
    const ModulatedRate chain = chain_of(entry["input"]);
    const double input = entry["input"]["a"];
    const double target = entry["input"]["tau"];
    for (const auto& [method, key] :
         {std::pair(Method::exact, "exact"), std::pair(Method::published, "paper")}) {
      const double capacity = effective_capacity(chain, input, target, method).value();
      EXPECT_THAT(capacity, close_to(entry["expect"][fmt::format("c_{}", key)], entry["rel_tol"]));
      EXPECT_EQ(cheaper_offer(class_at(read_prices(default_prices()), 1e6 * capacity), 1e6 * input).burstable,
                entry["expect"][fmt::format("instance_{}", key)] == "burstable");
    }
  }
}

TEST(Reference, ReplaysOnBothEngines) {
  SKIP_WITHOUT_SHARED_DATA();
  Bench bench;
  for (const Json& entry : cases_of("replay")) {
    const Json& input = entry["input"];
    const Json& expect = entry["expect"];
    std::string trace = input.contains("trace") ? data(input["trace"]) : "rate (Mbps)\n";
    if (!input.contains("trace")) {
      for (const Json& rate : input["rates"]) {
        trace += rate.dump() + "\n";
      }
      trace = bench.write("hand.csv", trace);
    }
    for (const Engine engine : {Engine::simgrid, Engine::direct}) {
      for (const auto& [loop, values] : {std::pair(true, expect.value("looped", expect)),
                                         std::pair(false, expect.value("one_pass", Json::object()))}) {
        const std::string keys = fmt::format("trace = '{}'\nloop = {}\ndrop_idle = {}", trace, loop,
                                             input.value("drop_idle", false));
        const Trial trial =
            bench.validate(channel("c", keys) + device("d", "c", input["a"]) + cloud(input["c"]), engine);
        EXPECT_EQ(trial.outcome.jobs, expect.value("rows", 4));
        for (const auto& [key, name] :
             {std::pair("mean_x", "d.backlog"), std::pair("mean_y", "cloud.backlog"),
              std::pair("max_x", "d.backlog_max")}) {
          if (values.contains(key)) {
            EXPECT_THAT(trial.value(name) / 1e6, close_to(values[key], entry["rel_tol"]))
                << entry["id"] << key << loop;
          }
        }
      }
    }
  }
}

TEST(Reference, AllLteTracesReplayAndSevenAreUnstable) {
  SKIP_WITHOUT_SHARED_DATA();
  std::map<Status, int> counts;
  std::vector<Outcome> outcomes;
  for (const std::string& trace : find_traces({data("ucc-lte")})) {
    outcomes.push_back(replay(trace, {.overrides = {{"device.rate", "2Mbps", "--rate"},
                                                    {"cloud.capacity", "3Mbps", "--capacity"}}}));
    ++counts[outcomes.back().status];
  }
  EXPECT_THAT(counts, ElementsAre(testing::Pair(Status::ok, 128), testing::Pair(Status::unstable, 7)));
  EXPECT_THAT(to_replay_table(outcomes),
              HasSubstr("a median 0.23 of the real one, and is too low on 93 of 95"));
  compare(outcomes);
  EXPECT_EQ(exit_status(outcomes), 0);
}

// The fit's settings were chosen on the other half of the traces.
TEST(Reference, TheQueueFitKeepsTheDelayOfTracesThatItWasNotTunedOn) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::vector<std::string> traces = find_traces({data("ucc-lte")});
  for (const auto& [rate, capacity, least_share] :
       {std::tuple("2Mbps", "3Mbps", 0.8), std::tuple("1Mbps", "2Mbps", 0.65),
        std::tuple("3Mbps", "6Mbps", 0.65)}) {
    std::vector<double> ratios;
    for (std::size_t index = 1; index < traces.size(); index += 2) {
      const Outcome outcome =
          replay(traces[index],
                 {.overrides = {{"device.rate", rate, "--rate"}, {"cloud.capacity", capacity, "--capacity"}},
                  .simulation = {.engine = Engine::direct}});
      const MetricOutcome* delay = outcome.find("cloud.response_time");
      if (const FitAnswers answers = delay != nullptr ? fit_answers(*delay) : FitAnswers{};
          answers.replayed > 0) {
        ratios.push_back(answers.queue_fit.value_or(0) / *answers.replayed);
      }
    }
    std::ranges::sort(ratios);
    ASSERT_GE(ratios.size(), 30);
    EXPECT_THAT(ratios[ratios.size() / 2], AllOf(testing::Ge(0.8), testing::Le(1.25))) << rate;
    const auto close = std::ranges::count_if(ratios, [](double ratio) { return ratio >= 0.5 && ratio <= 2; });
    EXPECT_GE(static_cast<double>(close) / static_cast<double>(ratios.size()), least_share) << rate;
  }
}

TEST(Reference, EveryTraceFileIsReadWithItsKnownMeanRate) {
  SKIP_WITHOUT_SHARED_DATA();
  std::map<std::string, Trace> pooled;  // by file, and by folder
  for (const std::string& path : find_traces({data("")})) {
    if (!path.starts_with(data("simgrid-platforms")) && !path.starts_with(data("logs"))) {
      const Trace trace = read_trace({path});
      const std::filesystem::path name = std::filesystem::relative(path, data(""));
      for (const std::string& key : {name.string(), name.parent_path().string()}) {
        pooled[key].rows.insert(pooled[key].rows.end(), trace.rows.begin(), trace.rows.end());
      }
    }
  }
  const auto mean = [&](const std::string& key) { return mean_rate(pooled.at(key)) / 1e6; };
  for (const auto& [folder, rows, megabits] :
       {std::tuple("static", 15261, 10.8), std::tuple("pedestrian", 33629, 11.0),
        std::tuple("bus", 10783, 10.0), std::tuple("car", 75874, 13.9), std::tuple("train", 38976, 5.0)}) {
    EXPECT_EQ(duration_of(pooled.at(std::string("ucc-lte/") + folder)), rows);
    EXPECT_NEAR(mean(std::string("ucc-lte/") + folder), megabits, 0.05);
  }
  for (const auto& [file, megabits] :
       std::map<std::string, double>{{"mahimahi/Verizon-LTE-short.down", 5.028},
                                     {"mahimahi/Verizon-LTE-short.up", 5.946},
                                     {"mahimahi/ATT-LTE-driving-2016.down", 4.560},
                                     {"mahimahi/ATT-LTE-driving-2016.up", 1.910},
                                     {"ghent-4g/report_bus_0001.log", 27.597},
                                     {"norway-hsdpa/report.2011-02-01_0840CET.log", 0.297},
                                     {"pensieve/norway_bus_1", 2.912}}) {
    EXPECT_NEAR(mean(file), megabits, 0.0005) << file;
  }
  // sabre's copies are rounded down to whole kbit/s.
  EXPECT_NEAR(mean("ghent-4g/report_bus_0001.log") - mean("sabre/report_bus_0001.json"), 0.0005, 0.0005);
  EXPECT_NEAR(
      mean("norway-hsdpa/report.2010-09-28_1407CEST.log") - mean("sabre/report.2010-09-28_1407CEST.json"),
      0.0005, 0.0005);
  EXPECT_NEAR(duration_of(pooled.at("iperf3/loopback-tcp-omit.json")), 4, 0.01);
  EXPECT_TRUE(pooled.contains("ucc-5g") && pooled.contains("lumos5g"));
}

}  // namespace
}  // namespace queuegrid
