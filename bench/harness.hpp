#pragma once

// What the benchmark programs share: building scenarios, timing work and checking figures against targets.
//
// A benchmark wraps each piece of work as a Workload, and measure() gives its time and memory. The figures go
// to a Scoreboard, whose exit status says whether every target was met.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Loads a scenario from its text.
[[nodiscard]] Scenario scenario_from(const std::string& toml);

/// One source "web" and one VM "app". `arrivals` and `work` are TOML values, and `vm` more keys for the VM.
[[nodiscard]] std::string one_vm(const std::string& arrivals, const std::string& work,
                                 const std::string& vm = "");

/// A TOML law with the given rate, or mean 1/rate.
[[nodiscard]] std::string rate_law(const std::string& name, double rate, double scv = 1);

/// The folder of real data and reference values: $QUEUEGRID_SHARED, or "shared" beside the project.
[[nodiscard]] std::filesystem::path shared_data();

/// Runs the built program. Throws RunError unless it succeeds, or with a `refusal`, says that.
void run_queuegrid(std::vector<std::string> arguments, const std::string& refusal = "");

/// What one run cost, its worker processes included.
struct Cost {
  double jobs = 0;
  double cpu_seconds = 0;
  double wall_seconds = 0;
  double peak_megabytes = 0;  ///< of the largest process

  [[nodiscard]] double per_job() const { return cpu_seconds / jobs; }
};

/// Does some work and returns the number of jobs simulated.
using Workload = std::function<double()>;

/// Runs each workload in a process of its own, taking turns so that a noisy moment hits all alike, and
/// returns for each its fastest run.
[[nodiscard]] std::vector<Cost> measure(const std::vector<Workload>& workloads, int rounds = 5);

/// Prints figures beside their targets, and remembers whether all were met.
class Scoreboard {
 public:
  void at_least(const std::string& what, double value, double target, const std::string& detail = "");
  void at_most(const std::string& what, double value, double target, const std::string& detail = "");
  /// A figure without a target.
  void show(const std::string& what, double value, const std::string& detail = "");
  [[nodiscard]] int exit_status() const { return all_met_ ? 0 : 1; }

 private:
  void print(const std::string& what, double value, const std::string& target, bool met,
             const std::string& detail);

  bool all_met_ = true;
};

/// A benchmark's main: reports an exception instead of aborting.
int guarded(const std::function<int()>& body);

}  // namespace queuegrid
