#include <map>
#include <nlohmann/json.hpp>

#include "analytic/formulas/scheduler.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

std::string clients(double count, double rate, const std::string& keys = "") {
  return poisson("clients", rate, fmt::format("count = {}\nto = 'tier'\n{}", count, keys));
}

class Schedulers : public testing::Test, protected Bench {
 protected:
  /// 8 virtual servers, and 1 ms for each table entry.
  static std::string tier(const std::string& structure, double update_rate = 0) {
    return element("scheduler", "tier",
                   fmt::format("virtual_servers = 8\nupdate_rate = {}\ntask_size = 1e6\nstructure = {}",
                               update_rate, structure));
  }

  /// The nodes of each job, in the order of its visits.
  std::vector<std::vector<int>> ways(const std::string& structure, Engine engine) {
    std::map<std::pair<int, int>, std::vector<int>> by_job;
    for (const LogRow& row : log(measuring(2000) + clients(1, 10) + tier(structure), engine).log) {
      by_job[{row.replication, row.job}].push_back(std::stoi(row.element.substr(5)));
    }
    std::vector<std::vector<int>> all;
    all.reserve(by_job.size());
    for (const auto& [job, way] : by_job) {
      all.push_back(way);
    }
    return all;
  }
};

TEST_F(Schedulers, RequestsTakeShortestWaysOverTheRealLinks) {
  for (const Engine engine : both_engines) {
    std::map<int, int> steps;
    for (const std::vector<int>& way : ways("'partial-table'\ntopology = 'chordal'\nnodes = 12", engine)) {
      const int ahead = (way.back() - way.front() + 12) % 12;
      EXPECT_EQ(way.size(), 1 + std::min({ahead, 12 - ahead, 1 + std::abs(ahead - 6)}));
      for (std::size_t visit = 1; visit < way.size(); ++visit) {
        ++steps[(way[visit] - way[visit - 1] + 12) % 12];
      }
    }
    EXPECT_THAT(steps, ElementsAre(testing::Key(1), testing::Key(6), testing::Key(11)));
    // Leaves 0 to 5 in pairs under 6 to 8, and those under the root, 9.
    for (const std::vector<int>& way : ways("'hierarchical'\nfanout = [2, 3]", engine)) {
      EXPECT_THAT(way,
                  testing::AnyOf(ElementsAre(testing::Lt(6)), ElementsAre(testing::Lt(6), 6 + way[0] / 2),
                                 ElementsAre(testing::Lt(6), 6 + way[0] / 2, 9)));
    }
  }
}

TEST_F(Schedulers, EachLevelOfATreeHasItsOwnLoadAndTime) {
  for (const Engine engine : both_engines) {
    // Each of two leaves takes 50 requests a second of 4 ms, and passes half of them to the root, for 8 ms.
    const Trial trial = validate(
        "[run]\nprecision = '3%'\n" + clients(10, 10) + tier("'hierarchical'\nfanout = [2]"), engine);
    for (const auto& [name, truth] :
         {std::pair("tier.level_0.utilization", 0.2), std::pair("tier.level_1.utilization", 0.4),
          std::pair("tier.level_0.response_time", 0.004 / 0.8),
          std::pair("tier.level_1.response_time", 0.008 / 0.6),
          std::pair("tier.level_0.max_clients", 50.0)}) {
      EXPECT_THAT(trial.predicted(name, "flow-conserving"), close_to(truth, 1e-12)) << name;
      EXPECT_THAT(trial.value(name), close_to(truth, 0.06)) << name;
    }
  }
}

TEST_F(Schedulers, Equation4IsExactUnderHeavyUpdates) {
  for (const Engine engine : both_engines) {
    // Loads 0.24 and 0.4: (8 + (0.24 x 8 + 0.4 x 1) / 0.36) / 0.6 ms.
    const Trial trial =
        validate("[run]\nprecision = '3%'\n" + clients(6, 10) + tier("'full-table'\nnodes = 2", 50), engine);
    EXPECT_THAT(trial.predicted("tier.response_time", "flow-conserving"),
                close_to((8 + 2.32 / 0.36) / 600, 1e-12));
    EXPECT_THAT(trial.predicted("tier.max_clients", "flow-conserving"), close_to(15, 1e-12));
    for (const char* metric : {"tier.response_time", "tier.utilization", "tier.max_clients", "tier.visits"}) {
      trial.expect_exact(metric, "flow-conserving");
    }
  }
}

TEST_F(Schedulers, ScalabilityIsSimulatedOnRequest) {
  const std::string system = clients(6, 10) + tier("'centralized'", 2);
  EXPECT_FALSE(validate(system).metric("tier.scalability").simulated);
  const Trial trial = validate("[run]\nwatch = 'tier.scalability'\n" + system);
  const double limit = (1 - 0.016) / 0.08;
  EXPECT_THAT(trial.predicted("tier.scalability", "flow-conserving"),
              close_to(6 * (limit - 6) / (limit - 1), 1e-12));
  trial.expect_exact("tier.scalability", "flow-conserving");
}

TEST_F(Schedulers, APaperThatCallsARunningSystemUnstableIsAFinding) {
  const Trial trial = validate(clients(100, 12) + tier("'partial-table'\ntopology = 'complete'\nnodes = 8"));
  trial.expect_exact("tier.response_time", "flow-conserving");
  EXPECT_EQ(trial.check("tier.response_time", "xue-lin-hu").prediction.value, std::nullopt);
  EXPECT_EQ(trial.check("tier.response_time", "xue-lin-hu").verdict, Verdict::differs);
  EXPECT_THAT(trial.outcome.findings, ElementsAre(HasSubstr("calls this system unstable, but it runs well")));
}

TEST_F(Schedulers, RequestsAndUpdatesCrossLinksAndGoOnToVms) {
  const std::string platform = zone(
      "<host id='a' speed='1Gf' core='2'/><host id='b' speed='1Gf'/><link id='l' bandwidth='1MBps' "
      "latency='10ms'/><route src='a' dst='b'><link_ctn id='l'/></route>");
  const std::string pair = "'partial-table'\ntopology = 'ring'\nnodes = 2\nhosts = ['a', 'b']\n";
  const Trial trial = validate(platform + clients(10, 3, "size = '10kB'") + tier(pair + "to = 'app'") +
                                   app("hosts = 'a'\nwork = " + exponential(0.01)),
                               Engine::simgrid);
  // Half of the requests cross the link on each of three hops, so it is 45% busy. The nodes are 9% busy.
  const double crossing = 0.01 + 0.01 / 0.55;
  EXPECT_THAT(trial.predicted("tier.response_time", "flow-conserving"),
              close_to(1.5 * 0.004 / 0.91 + crossing / 2, 1e-12));
  EXPECT_THAT(trial.predicted("clients.response_time", "bcmp"),
              close_to(1.5 * 0.004 / 0.91 + 1.5 * crossing + 0.01 / 0.7, 1e-12));
  trial.expect_exact("tier.response_time", "flow-conserving");
  trial.expect_exact("clients.response_time", "bcmp");
  const Trial updates =
      validate(platform + clients(10, 3) + tier(pair + "update_size = '10kB'", 5), Engine::simgrid);
  EXPECT_THAT(updates.predicted("link.l.utilization", "flow-balance"), close_to(0.2, 1e-12));
  updates.expect_exact("link.l.utilization", "flow-balance");
}

TEST_F(Schedulers, AreRefusedByName) {
  EXPECT_THAT(refused(clients(1, 1) + tier("'partial-table'\ntopology = 'chordal'\nnodes = 7")),
              AllOf(HasSubstr("is odd"), HasSubstr("\"tier\"")));
  EXPECT_THAT(refused(clients(1, 1) + tier("'hierarchical'\nfanout = []")),
              HasSubstr("fanout is a list, which is empty"));
  EXPECT_THAT(
      refused(zone("<host id='a' speed='1Gf' core='8'/>") + clients(1, 1) + tier("'full-table'\nnodes = 2")),
      HasSubstr("the scheduler \"tier\" has 2 nodes, and too few hosts"));
  EXPECT_THAT(refused(clients(13, 10) + tier("'centralized'")),
              HasSubstr("\"tier\" has 13 clients, and its limit is 12.5"));
  EXPECT_THAT(refused(clients(1, 1) + tier("'centralized'", 200)), HasSubstr("the status updates alone"));
}

std::vector<Json> cases_of(const std::string& model) {
  std::vector<Json> found = Json::parse(std::ifstream(shared_folder() / "reference/queues.json"));
  std::erase_if(found, [&](const Json& entry) { return entry["model"] != model; });
  return found;
}

std::string scenario_of(const Json& given) {
  std::string structure = given["structure"];
  std::ranges::replace(structure, '_', '-');
  return clients(given["N"], given["lam_c"]) +
         element("scheduler", "tier",
                 fmt::format("structure = '{}'\nnodes = {}\ntopology = '{}'\nfanout = {}\nvirtual_servers = "
                             "{}\nupdate_rate = {}\ntask_size = {}\nspeed = {}",
                             structure, given.value("v", 1), given.value("topology", "ring"),
                             given.value("fanout", Json{1}).dump(), given["M"].dump(), given["lam_vs"].dump(),
                             given["alpha"].dump(), given["mu_b"].dump()));
}

void expect_figures(const Trial& trial, const Json& figures, const std::string& method, double relative) {
  const std::map<std::string, std::string> metrics{{"T", "response_time"},
                                                   {"Phi", "scalability"},
                                                   {"N_max", "max_clients"},
                                                   {"visits", "visits"},
                                                   {"complexity", "complexity"}};
  for (const auto& [key, name] : metrics) {
    if (figures.contains(key) && figures[key].is_null()) {
      EXPECT_EQ(trial.check("tier." + name, method).prediction.value, std::nullopt);
    } else if (figures.contains(key)) {
      EXPECT_THAT(trial.predicted("tier." + name, method), close_to(figures[key], relative)) << key;
    }
  }
}

TEST(Reference, SchedulersByFormulaAndSimulation) {
  SKIP_WITHOUT_SHARED_DATA();
  Bench bench;
  const std::vector<Json> cases = cases_of("scheduler");
  EXPECT_EQ(cases.size(), 9);
  for (const Json& entry : cases) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const std::string scenario = scenario_of(entry["params"]);
    if (entry["metrics"]["T"].is_null()) {
      EXPECT_THAT(bench.refused(scenario), HasSubstr("its limit is 195.2125"));
      continue;
    }
    const bool simulated = entry["kind"] == "simulated";
    for (const Engine engine : both_engines) {
      const Trial trial = bench.validate(
          (engine == Engine::direct ? "[run]\nprecision = '0.7%'\n" : "[run]\nprecision = '3%'\n") + scenario,
          engine);
      expect_figures(trial, entry[simulated ? "corrected_formula" : "metrics"], "flow-conserving",
                     simulated ? 1e-7 : 1e-10);
      expect_figures(trial, entry["published"], "xue-lin-hu", 1e-7);  // eight digits are given
      const Estimate ours = trial.estimate("tier.response_time");
      EXPECT_NEAR(
          ours.value, entry["metrics"]["T"],
          2 * std::hypot(ours.half_width.value(), simulated ? entry["half_width_95"]["T"].get<double>() : 0));
      EXPECT_TRUE(simulated ||
                  trial.check("tier.response_time", "flow-conserving").verdict == Verdict::agrees)
          << trial.table();
      EXPECT_EQ(trial.status(), 0) << trial.table();
    }
  }
}

TEST(Reference, Priorities) {
  SKIP_WITHOUT_SHARED_DATA();
  Bench bench;
  const std::vector<Json> cases = cases_of("mmn_priority");
  EXPECT_EQ(cases.size(), 2);
  for (const Json& entry : cases) {
    const Json& given = entry["params"];
    for (const Engine engine : both_engines) {
      const Trial trial =
          bench.validate(poisson("hi", given["lam_hi"], "to = 'app'\npriority = 1") +
                             poisson("lo", given["lam_lo"], "to = 'app'") +
                             app(fmt::format("cores = {}\ndiscipline = '{}priority'\nwork = {}",
                                             given["n"].dump(), given["preemptive"] ? "preemptive-" : "",
                                             exponential(1 / given["mu"].get<double>()))),
                         engine);
      for (const std::string name : {"hi", "lo"}) {
        EXPECT_THAT(trial.predicted(name + ".response_time", "mmn-priority"),
                    close_to(entry["metrics"]["T_" + name], 1e-11));
        trial.expect_exact(name + ".response_time", "mmn-priority");
      }
    }
  }
  const Json node = cases_of("preemptive_priority").at(0);
  const Json& given = node["params"];
  EXPECT_THAT(node_response_time({given["lam1"], given["mu1"], given["lam2"], given["mu2"]}).value(),
              close_to(node["metrics"]["T"], 1e-11));
}

}  // namespace
}  // namespace queuegrid
