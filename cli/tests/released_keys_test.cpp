// The keys of version 0.1.0 and the words that they take, from its readers. An unknown key or word is
// refused, so a file that is accepted has none.

#include "cli/tests/released.hpp"

namespace queuegrid {
namespace {

TEST_F(Released, ScenarioKeys) {
  accepts_each("analyze @", "job-keys.toml fluid-keys.toml fluid.toml two-channels.toml tier.toml");
  accepts_each("analyze fluid-keys.toml --set radio.@",
               "fit=2 states=2 loop=false column=DL_bitrate unit=Mbps bin=2s drop_idle=true");
  accepts_each(
      "analyze fluid-keys.toml --set radio.trace=speeds.csv --set radio.column=speed --set radio.unit=Mbps "
      "--set radio.timestamps=@",
      "start end ignore");
}

TEST_F(Released, Laws) {
  for (const std::string key : {"arrivals={rate=1", "work={mean=0.5"}) {
    const std::string set = "analyze queue.toml --set 'web." + key + R"(, law="@")";
    accepts_each(set + "}'", "exponential deterministic uniform");
    accepts_each(set + ", scv=0.25}'", "uniform erlang gamma lognormal weibull pareto");
    accepts_each(set + ", scv=2}'", "hyperexponential ge");
    accepts_each(set + R"(, file="samples.csv"}')", "empirical");
  }
  output_of(
      R"(analyze queue.toml --set 'web.arrivals={law="mmpp", rates=[0.5, 1], generator=[[-1, 1], [1, -1]]}')");
  accepts_each("analyze queue.toml --set web.arrivals=@", "2 2s 1/s");
}

TEST_F(Released, DisciplinesPoliciesAndStructures) {
  accepts_each("analyze classes.toml --set app.discipline=@",
               "fcfs ps gps weighted-pps priority preemptive-priority edf deadline");
  accepts_each("analyze farm.toml --set front.policy=@",
               "random round-robin shortest-queue power-of-d least-work idle-queue locality");
  accepts_each("analyze farm.toml --set 'front.@'",
               R"(weights=equal weights=capacity weights=[2] weights={app=2} to=["app"] to={app=2})");
  accepts_each("analyze farm.toml --set front.policy=locality --set front.predictor=@", "network mean");
  const std::string tier = "analyze tier.toml ";
  accepts_each(tier + "--set tier.structure=@", "centralized full-table hierarchical");
  accepts_each(tier + "--set tier.structure=partial-table --set tier.topology=@", "ring complete chordal");
}

TEST_F(Released, Units) {
  accepts_each("analyze queue.toml --set web.deadline=1@", "ps ns us ms s min m h d w seconds");
  accepts_each("analyze queue.toml --set web.work=@", "1ms 1f 1kf 1Mf 0.1Gf 0.0001Tf");
  accepts_each("analyze queue.toml --set app.speed=@", "900Mf 1Gf 1Gflop/s");
  accepts_each("analyze queue.toml --set web.arrivals.rate=@", "0.001/ms 1/s 1/min 1/h 1Hz");
  accepts_each("analyze queue.toml --set web.size=8@", "B kB MiB b kb");
  accepts_each("analyze fluid.toml --set cloud.capacity=@",
               "4e6bps 4000kbps 4Mbps 4Mbit/s 5e5Bps 1MBps 1MB/s");
}

TEST_F(Released, TheColumnsOfAJobListAreAllRead) {
  // A column that is not read would only be named in a note.
  const nlohmann::json metrics = json_of("simulate list.toml").at("metrics");
  EXPECT_TRUE(metrics.contains("builds.deadline_miss"));
  EXPECT_TRUE(metrics.contains("link.wire.utilization"));
}

TEST_F(Released, CampaignKeys) {
  accepts_each("campaign @ --dry-run", "sweep-keys.toml size-keys.toml");
  accepts_each("campaign @ --dry-run --full", "sweep-keys.toml size-keys.toml");
}

}  // namespace
}  // namespace queuegrid
