// Sizing for far percentiles, rare misses and states.

#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

class SizeTails : public Command {
 protected:
  /// One job a second, of 1 Gflop on average.
  void queue(const std::string& gaps, const std::string& work) {
    write("s.toml",
          fmt::format(
              "source = [{{ name = 'web', to = 'app', deadline = 10, arrivals = {{ rate = 1, {} }} }}]\n"
              "vm = [{{ name = 'app', speed = '2Gf', work = {{ mean = '1Gf', {} }} }}]\n"
              "[run]\nmax_jobs = 2e5\n",
              gaps, work));
  }

  nlohmann::json speed_for(const std::string& target) {
    return nlohmann::json::parse(
        run("queuegrid size s.toml --engine direct --format json --vary app.speed --target '" + target +
            "'"))["size"];
  }
};

TEST_F(SizeTails, AnExactTailDecidesAFarPercentile) {
  queue("law = 'exponential'", "law = 'exponential'");
  const auto size = speed_for("web.response_time_p99_9999<=10s");
  EXPECT_THAT(size["value"].get<double>(), close_to(1e9 * (1 + std::log(1e6) / 10), 1e-4));
  EXPECT_EQ(size["decided_by"], "formula");
  EXPECT_THAT(speed_for("app.state_0>=75%")["value"].get<double>(), close_to(4e9, 1e-4));
}

TEST_F(SizeTails, ARareMissIsSizedThoughLargerSizesAreBeyondTheInversion) {
  queue("law = 'exponential'", "law = 'gamma', scv = 2");
  const auto by_misses = speed_for("web.deadline_miss<=1e-6");
  EXPECT_EQ(by_misses["decided_by"], "formula");
  EXPECT_THAT(by_misses["value"].get<double>(),
              close_to(speed_for("web.response_time_p99_9999<=10s")["value"].get<double>(), 1e-4));
}

TEST_F(SizeTails, WhatCannotBeKnownIsRefused) {
  queue("law = 'lognormal', scv = 2", "law = 'lognormal', scv = 0.5");
  for (const auto& [arguments, cause] : {
           std::pair("s.toml --vary app.cores --target 'web.response_time_p99_99999<=100s'",
                     "too short to reach"),
           std::pair("$R/scenarios/offloading.toml --set run.max_jobs=2e5 --vary cloud.capacity "
                     "--target 'cloud.backlog_p99_999999<=10Mbit'",
                     "too short to reach"),
           std::pair("s.toml --vary app.cores --target 'app.state_3>=20%'", "rises and then falls"),
       }) {
    EXPECT_EQ(shell(fmt::format("R=$PWD; cd $T; queuegrid size --engine direct {}", arguments)), 2)
        << arguments << out();
    EXPECT_THAT(err(), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace queuegrid
