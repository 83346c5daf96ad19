// The names in the results of version 0.1.0, from its docs/results.md, docs/sizing.md and docs/models/.

#include <set>

#include "cli/tests/released.hpp"
#include "validation/output.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;
using testing::StartsWith;

/// `fields` are blank-separated, each a JSON pointer without its first slash, "=" and the type of its value.
void expect_fields(const Json& json, const std::string& fields) {
  for (const std::string& field : split_words(fields)) {
    const Json::json_pointer place("/" + field.substr(0, field.find('=')));
    EXPECT_EQ(json.contains(place) ? json.at(place).type_name() : "missing",
              field.substr(field.find('=') + 1))
        << field;
  }
}

/// Each of the blank-separated `prefixes` must have each of the `quantities`, which are written as name=unit.
void expect_metrics(const Json& result, const std::string& prefixes, const std::string& quantities) {
  const Json& metrics = result.at("metrics");
  for (const std::string& prefix : split_words(prefixes)) {
    for (const std::string& quantity : split_words(quantities)) {
      const std::string name = fmt::format("{}.{}", prefix, quantity.substr(0, quantity.find('=')));
      EXPECT_EQ(metrics.contains(name) ? metrics.at(name).at("unit") : "missing",
                quantity.substr(quantity.find('=') + 1))
          << name;
    }
  }
}

/// Later columns may follow these.
auto has_header(const std::string& columns) {
  return testing::AnyOf(StartsWith(columns + "\n"), StartsWith(columns + ","));
}

const std::string response_times =
    "response_time=s response_time_p50=s response_time_p95=s response_time_p99=s ";
const std::string of_queue = response_times +
                             "response_time_variance=s^2 waiting_time=s waiting_time_p50=s "
                             "waiting_time_p95=s waiting_time_p99=s jobs=jobs "
                             "waiting_jobs=jobs waiting_jobs_variance=jobs^2 workload=s utilization=1 "
                             "throughput=1/s blocking=1 immediate_service=1 ";

TEST_F(Released, MetricsOfJobs) {
  const Json result = json_of("simulate job-keys.toml");
  expect_metrics(result, "web", response_times + "throughput=1/s loss=1 deadline_miss=1");
  expect_metrics(result, "app app.web app-0 app-1", of_queue + "deadline_miss=1 preemptions=1");
  expect_metrics(result, "front", of_queue);
  expect_metrics(result, "data", "throughput=1/s local_share=1 bytes_moved=B prediction_error=s");
  expect_metrics(result, "tier", response_times + "throughput=1/s visits=1 utilization=1 max_clients=1");
  expect_metrics(json_of("validate tier.toml --jobs 200"), "tier", "scalability=1 complexity=1");
  expect_metrics(result, "radio", "utilization=1");
  expect_metrics(result, "host.far link.wire", "utilization=1 power=W");
  expect_metrics(result, "platform", "power=W energy_per_job=J");
  expect_metrics(json_of("simulate list.toml"), "host.far link.wire platform", "energy=J");
}

TEST_F(Released, MetricsOfAFluid) {
  const Json result = json_of("simulate fluid.toml --jobs 200");
  expect_metrics(result, "camera cloud", "backlog=bit backlog_p95=bit backlog_p99=bit");
  expect_metrics(result, "camera", "waiting_time=s backlogged=1 offload_scv=1");
  expect_metrics(result, "cloud", "response_time=s utilization=1");
  const Json sized = json_of("replay ucc.csv --rate 1Mbps --target 100ms");
  expect_metrics(sized, "device cloud", "backlog_max=bit");
  expect_metrics(sized, "cloud",
                 "effective_capacity=bit/s effective_utilization=1 burstable=1 hourly_price=1/h");
}

TEST_F(Released, MethodsAndTheirKinds) {
  const auto law = [](const std::string& key, const std::string& name, double mean, double scv) {
    return fmt::format(R"( --set '{}={{law="{}", mean={}, scv={}}}')", key, name, mean, scv);
  };
  const std::string gamma_work = law("app.work", "gamma", 0.6, 0.5);
  const std::string batches =
      "queue.toml --set app.cores=2 --set app.waiting_room=4" + law("web.arrivals", "ge", 0.5, 2);
  const std::string gps = "classes.toml --set app.discipline=gps";
  const std::string pps = "classes.toml --set app.discipline=weighted-pps";
  const std::string priority = "classes.toml --set app.discipline=priority";
  std::string many =
      "vm = [{ name = 'app', discipline = 'gps', work = { law = 'exponential', mean = 1 } }]\n";
  for (int source = 0; source < 12; ++source) {  // too many for gps-chain
    many += fmt::format(
        "[[source]]\nname = 's{}'\narrivals = {{ law = 'exponential', rate = 0.05 }}\nto = 'app'\n", source);
  }
  write("many.toml", many);

  const std::vector<std::pair<std::string, std::string>> cases{
      {"queue.toml --set app.cores=2", "erlang-c=exact mmn-eq11=published mmn-eq14=published"},
      {"queue.toml --set app.waiting_room=0" + gamma_work, "erlang-b=exact"},
      {"queue.toml" + gamma_work, "pollaczek-khinchine=exact flow-balance=exact"},
      {"queue.toml --set app.discipline=ps", "processor-sharing=exact"},
      {"queue.toml" + law("web.arrivals", "gamma", 1, 0.5), "gi-m-m=exact"},
      {"queue.toml" + law("web.arrivals", "gamma", 1, 0.5) + gamma_work, "two-moment=approximation"},
      {batches, "ge-exponential=exact batch-chain=published batch-chain-per-task=approximation"},
      {batches + gamma_work, "ge-phase-type=exact ge-rescaled=approximation"},
      {gps, "gps-chain=exact gps-heavy-traffic=published"},
      {gps + gamma_work, "gps-anchored=approximation"},
      {"many.toml", "gps-mean-field=approximation mm1-total=exact"},
      {pps, "discriminatory-sharing=exact"},
      {pps + gamma_work, "pps-anchored=approximation"},
      {priority, "mg1-priority=exact"},
      {priority + " --set app.cores=2", "mmn-priority=exact"},
      {priority + " --set app.cores=2" + law("app.work", "gamma", 1.2, 0.5), "priority-scaled=approximation"},
      {"classes.toml --set app.discipline=edf", "mmn-total=exact"},
      {"farm.toml --set front.policy=shortest-queue", "level-queues=approximation"},
      {"farm.toml --set front.policy=power-of-d", "mean-field=approximation"},
      {"farm.toml --set front.policy=idle-queue", "idle-queue=approximation"},
      {"stages.toml", "jackson=exact"},
      {"stages.toml --set app.discipline=ps", "bcmp=exact"},
      {"stages.toml" + law("db.work", "gamma", 0.6, 0.5), "sum-of-stages=exact"},
      {"stages.toml" + gamma_work, "decomposition=approximation"},
      {"queue.toml --platform platform.xml --set web.host=near --set app.hosts=far --set web.size=1kB",
       "instant-network=approximation"},
      {"tier.toml --set tier.structure=centralized", "flow-conserving=exact"},
      {"tier.toml", "xue-lin-hu=published xue-lin-hu-eq18=published"},
      {"fluid.toml", "gilbert-elliott=exact fluid-tandem=exact proposition-1=published"},
      {"two-channels.toml", "fluid-queue=exact proposition-1-sum=approximation"},
  };
  for (const auto& [arguments, methods] : cases) {
    const Json result = json_of("analyze " + arguments);
    std::set<std::string> found;
    for (const Json& metric : result.at("metrics")) {
      for (const Json& each : metric.at("predictions")) {
        found.insert(each.value("method", "") + "=" + each.value("kind", ""));
      }
    }
    EXPECT_THAT(found, testing::IsSupersetOf(split_words(methods))) << arguments;
  }
}

TEST_F(Released, JsonFields) {
  const Json result = json_of("validate queue.toml --jobs 200");
  EXPECT_EQ(result.at("format"), 1);
  EXPECT_EQ(result.at("engine"), "simgrid");
  expect_fields(
      result,
      "scenario=string status=string title=string seed=number jobs=number notes=array metrics=object");
  expect_fields(result.at("metrics").at("app.response_time"),
                "unit=string simulated/value=number simulated/half_width=number simulated/rough=boolean "
                "predictions/0/method=string predictions/0/kind=string predictions/0/value=number "
                "predictions/0/relative_error=number predictions/0/verdict=string");
  expect_fields(json_of("analyze farm.toml --set front.policy=power-of-d"),
                "metrics/app.response_time/predictions/0/note=string");
  EXPECT_EQ(json_of("campaign sweep.toml --jobs 200 --engine direct --out out").at("engine"), "direct");
  expect_fields(Json::parse(read("out/manifest.json")),
                "format=number version=string kind=string title=string command=string studies=array "
                "sections/0/keys=array "
                "sections/0/points/0/hash=string sections/0/points/0/values=array");
}

TEST_F(Released, JsonOfASize) {
  const std::string size = "size --vary app.cores --engine direct --jobs 2000 ";
  const Json found = json_of(size + "queue.toml --target 'web.response_time<=600ms'");
  expect_fields(found, "size/key=string size/value=number");
  EXPECT_EQ(found.at("size").at("decided_by"), "formula");
  expect_fields(json_of(size + "queue.toml --target 'web.response_time<=1ms' --max 2"),
                "size/value=null size/best=number");
  EXPECT_EQ(json_of(size + "classes.toml --set app.discipline=edf --target 'gold.response_time_p95<=1h'")
                .at("size")
                .at("decided_by"),
            "simulation");
  EXPECT_EQ(json_of("replay ucc.csv --rate 1Mbps --target 100ms").at("size").at("decided_by"), "replay");
  write("unchecked.toml", R"(scenario = "farm.toml"
                             simulate = false
                             set = { "front.policy" = "power-of-d" }
                             size = { vary = "app.count", target = "web.response_time<=1.4s" })");
  EXPECT_EQ(json_of("campaign unchecked.toml --out out").at("size").at("decided_by"), "approximation");
}

TEST_F(Released, StatusesAndVerdicts) {
  status_of("analyze farm.toml queue.toml missing.toml --set web.arrivals.rate=3 --format json");
  std::istringstream lines(out());
  for (const std::string status : {"ok", "unstable", "refused"}) {
    Json result;
    lines >> result;
    EXPECT_EQ(result.at("status"), status);
    EXPECT_EQ(result.contains("reason"), status != "ok");
  }
  // Which verdict a run gets is a matter of numbers, and only a bug gives the last.
  Outcome outcome{.status = Status::failed, .analyzed = true, .metrics = {{.metric = {"app.jobs"}}}};
  for (const Verdict verdict :
       {Verdict::agrees, Verdict::differs, Verdict::inconclusive, Verdict::contradicted}) {
    outcome.metrics[0].checks.push_back({.verdict = verdict});
  }
  const Json result = Json::parse(to_json({outcome}));
  EXPECT_EQ(result.at("status"), "failed");
  Words verdicts;
  for (const Json& each : result.at("metrics").at("app.jobs").at("predictions")) {
    verdicts.push_back(each.at("verdict"));
  }
  EXPECT_THAT(verdicts, ElementsAre("agrees", "differs", "inconclusive", "contradicted"));
}

TEST_F(Released, ColumnsOfTheCsvForms) {
  const std::string columns =
      "status,reason,metric,unit,simulated,half_width,method,kind,predicted,relative_error,verdict";
  EXPECT_THAT(output_of("analyze queue.toml --format csv"), has_header("scenario," + columns));
  output_of("campaign sweep.toml --jobs 200 --out out");
  EXPECT_THAT(read("out/results.csv"), has_header("point,platform,app.cores," + columns));
  status_of("papers batch --merge");
  EXPECT_THAT(read("papers/results.csv"), StartsWith("campaign,point,platform,"));
}

TEST_F(Released, ColumnsOfTheJobLog) {
  // The second job comes while the first has the only core.
  output_of("simulate list.toml --set app.waiting_room=0 --job-log log.csv");
  EXPECT_THAT(read("log.csv"), AllOf(has_header("replication,job,source,element,arrival,start,end,outcome"),
                                     HasSubstr(",done"), HasSubstr(",lost")));
}

}  // namespace
}  // namespace queuegrid
