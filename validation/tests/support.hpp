#pragma once

// Helpers for the tests that write a scenario, run it and check its outcome.
//
// Functions such as source() and app() return pieces of TOML, which a test joins into a scenario. Bench runs
// that in a scratch folder and returns a Trial, in which the test looks up estimates, predictions and the job
// log.

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "model/tests/support.hpp"
#include "validation/output/output.hpp"
#include "validation/results/compare.hpp"
#include "validation/run/study.hpp"

namespace queuegrid {

/// A [[source]] that sends to "app".
inline std::string source(const std::string& name, const std::string& keys) {
  return fmt::format("[[source]]\nname = '{}'\nto = 'app'\n{}\n", name, keys);
}

inline std::string source(const std::string& name, const std::string& arrivals, const std::string& work,
                          const std::string& keys = "") {
  return source(name, fmt::format("arrivals = {}\nwork = {}\n{}", arrivals, work, keys));
}

/// The [[vm]] "app".
inline std::string app(const std::string& keys = "") {
  return "[[vm]]\nname = 'app'\n" + keys + "\n";
}

inline std::string element(const std::string& kind, const std::string& name, const std::string& keys) {
  return fmt::format("[[{}]]\nname = '{}'\n{}\n", kind, name, keys);
}

/// A [[source]] of Poisson arrivals, with keys that say at least where they go.
inline std::string poisson(const std::string& name, double rate, const std::string& keys) {
  return element("source", name,
                 fmt::format("arrivals = {{ law = 'exponential', rate = {} }}\n{}", rate, keys));
}

inline std::string channel(const std::string& name, const std::string& keys) {
  return fmt::format("[[channel]]\nname = '{}'\n{}\n", name, keys);
}

/// A [[device]] that sends to "cloud".
inline std::string device(const std::string& name, const std::string& channel, double megabits,
                          const std::string& keys = "") {
  return fmt::format("[[device]]\nname = '{}'\nchannel = '{}'\nrate = '{}Mbps'\nto = 'cloud'\n{}\n", name,
                     channel, megabits, keys);
}

inline std::string cloud(double megabits) {
  return fmt::format("[[instance]]\nname = 'cloud'\ncapacity = '{}Mbps'\n", megabits);
}

inline std::string law(const std::string& name, double mean, double scv = 1) {
  return fmt::format("{{ law = '{}', mean = {}, scv = {} }}", name, mean, scv);
}

inline std::string exponential(double mean) {
  return law("exponential", mean);
}

inline std::string measuring(double jobs) {
  return fmt::format("[run]\njobs = {}\n", jobs);
}

struct LogRow {
  int replication = 0;
  int job = 0;
  std::string source;
  std::string element;
  double arrival = 0;
  double start = -1;  ///< -1 for a lost job
  double end = 0;
  std::string outcome;
};

/// An outcome with its verdicts and its job log.
struct Trial {
  Outcome outcome;
  std::vector<LogRow> log;

  [[nodiscard]] const MetricOutcome& metric(const std::string& name) const {
    for (const MetricOutcome& each : outcome.metrics) {
      if (each.metric.name == name) {
        return each;
      }
    }
    throw std::runtime_error("no metric " + name + " " + outcome.reason);
  }
  [[nodiscard]] Estimate estimate(const std::string& name) const { return metric(name).simulated.value(); }
  [[nodiscard]] double value(const std::string& name) const { return estimate(name).value; }
  [[nodiscard]] const Check& check(const std::string& name, const std::string& method) const {
    for (const Check& each : metric(name).checks) {
      if (each.prediction.method == method) {
        return each;
      }
    }
    throw std::runtime_error(fmt::format("no prediction of {} by {}", name, method));
  }
  [[nodiscard]] double predicted(const std::string& name, const std::string& method) const {
    return check(name, method).prediction.value.value();
  }
  /// Expects the prediction to be exact and to agree.
  void expect_exact(const std::string& name, const std::string& method) const {
    EXPECT_EQ(check(name, method).prediction.kind, Kind::exact)
        << name << " " << check(name, method).prediction.note;
    EXPECT_EQ(check(name, method).verdict, Verdict::agrees) << name << "\n" << table();
    EXPECT_EQ(status(), 0) << table();
  }

  /// Expects an approximation whose note has these words.
  void expect_note(const std::string& name, const std::string& method, const std::string& words) const {
    EXPECT_EQ(check(name, method).prediction.kind, Kind::approximation) << name;
    EXPECT_THAT(check(name, method).prediction.note, HasSubstr(words));
  }

  [[nodiscard]] std::vector<std::string> words(std::string LogRow::*member) const {
    std::vector<std::string> values(log.size());
    std::ranges::transform(log, values.begin(), member);
    return values;
  }

  [[nodiscard]] std::vector<double> column(double LogRow::*member) const {
    std::vector<double> values(log.size());
    std::ranges::transform(log, values.begin(), member);
    return values;
  }
  [[nodiscard]] int status() const { return exit_status({outcome}); }
  [[nodiscard]] std::string table() const { return to_table({outcome}, true) + outcome.reason; }
};

inline std::vector<LogRow> parse_log(const std::string& text) {
  std::vector<LogRow> rows;
  std::istringstream lines(text);
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line);) {
    std::istringstream stream(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(stream, cell, ',');) {
      cells.push_back(cell);
    }
    rows.push_back({std::stoi(cells.at(0)), std::stoi(cells.at(1)), cells.at(2), cells.at(3),
                    std::stod(cells.at(4)), cells.at(5).empty() ? -1 : std::stod(cells.at(5)),
                    std::stod(cells.at(6)), cells.at(7)});
  }
  return rows;
}

/// Runs scenarios from their text, beside the files written to it.
class Bench : public Scratch {
 public:
  Trial run(const std::string& scenario, const StudyOptions& options) {
    std::vector<Outcome> outcomes{study(write("scenario.toml", scenario), options)};
    compare(outcomes);
    return {outcomes[0]};
  }
  Trial validate(const std::string& scenario, Engine engine = Engine::direct) {
    return run(scenario, {.simulation = {.engine = engine}});
  }
  Trial analyze(const std::string& scenario) { return run(scenario, {.simulate = false}); }
  /// Why the scenario is refused, or has no steady state.
  std::string refused(const std::string& scenario) {
    const Trial trial = analyze(scenario);
    EXPECT_EQ(trial.status(), 2) << scenario;
    return trial.outcome.reason;
  }

  /// A [[source]] whose jobs are these rows of arrival and work, or of the columns in `header`.
  std::string listed(const std::string& name, const std::string& rows, const std::string& keys,
                     const std::string& header = "arrival,work") {
    write(name + ".csv", header + "\n" + rows);
    return element("source", name, fmt::format("file = '{}.csv'\n{}", name, keys));
  }

  /// The line that names a platform with these elements in one zone.
  std::string zone(const std::string& elements) {
    write("p.xml", "<platform version='4.1'><zone id='z' routing='Full'>" + elements + "</zone></platform>");
    return "platform = 'p.xml'\n";
  }

  Trial log(const std::string& scenario, Engine engine) {
    std::string text;
    Trial trial =
        run(scenario,
            {.analyze = false,
             .simulation = {.engine = engine, .job_log = [&](std::string_view rows) { text += rows; }}});
    EXPECT_EQ(trial.outcome.reason, "");
    trial.log = parse_log(text);
    return trial;
  }
};

inline constexpr std::array both_engines{Engine::direct, Engine::simgrid};

/// Matches times from a hand calculation.
inline auto times_are(const std::vector<double>& times) {
  return testing::Pointwise(testing::DoubleNear(1e-9), times);
}

/// The folder of real data and reference values: $QUEUEGRID_SHARED, or "shared" beside the project.
inline std::filesystem::path shared_folder() {
  const char* named = std::getenv("QUEUEGRID_SHARED");
  return named != nullptr ? named : "../shared";
}

#define SKIP_WITHOUT_SHARED_DATA()                                                   \
  if (!std::filesystem::exists(shared_folder())) {                                   \
    GTEST_SKIP() << "skipped: the real data is not in " << shared_folder().string(); \
  }

}  // namespace queuegrid
