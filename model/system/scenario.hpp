#pragma once

// A scenario: the description of a system, and of how to run it.
//
// The readers in model/read/ fill in what the file says. Later steps add what follows from that: where each
// copy runs, the routes, the rates, and any doubts about stability (validation/run/load.cpp has their order).
// The simulation and the formulas both start from the completed scenario, and neither changes it.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/base/errors.hpp"
#include "model/base/units.hpp"
#include "model/system/balancing.hpp"
#include "model/system/channel.hpp"
#include "model/system/discipline.hpp"
#include "model/system/law.hpp"
#include "model/system/platform.hpp"
#include "model/system/tier.hpp"

namespace queuegrid {

inline constexpr double never = std::numeric_limits<double>::infinity();

struct RunSettings {
  std::uint64_t seed = 1;
  double precision = 0.02;  ///< the half-width to reach, relative to the value
  std::uint64_t max_jobs = 50'000'000;
  double tolerance = 0.05;            ///< the relative error that still agrees
  std::vector<Reference> watch;       ///< empty: the mean response time of each source
  std::optional<std::uint64_t> jobs;  ///< measure this many jobs, whatever the precision
  /// Seconds. Each percentile of a time also gets the share of jobs that take at most each of these.
  std::vector<double> time_bounds;
  std::vector<double> percentiles;    ///< in percent, beside those that are always given
  std::optional<std::size_t> states;  ///< the share of time with each number of jobs is given up to this many
  std::vector<std::string> named;     ///< metrics that a target or a report names, which are given too
  Location asked_at;                  ///< of the table that asks for those
};

inline constexpr double largest_size = 1e15;  ///< bytes

struct ListedJob {
  double arrival = 0;       ///< seconds from the start
  double work = 0;          ///< seconds at the reference speed
  double deadline = never;  ///< seconds after arrival
  double size = never;      ///< whole bytes; `never` leaves it to the source
};

struct JobList {
  std::vector<ListedJob> jobs;  ///< by arrival
  double mean_work = 0;
  bool has_deadlines = false;
  bool has_sizes = false;
};

/// A VM that a source's jobs can reach.
struct Stop {
  std::size_t vm = 0;
  std::size_t job_class = 0;  ///< the source's index among that VM's classes
  double repeats = 1;         ///< how often one that has got there does, that first time included
  double entries = 0;         ///< how often a job gets there, on average, once the traffic is solved
};

/// A stream of jobs, which is also a job class.
struct Source {
  std::string name;
  Location where;
  Law arrivals;  ///< of one copy; unused with a job list
  /// In seconds at the reference speed. Absent with a job list, or if every VM on its path has its own.
  std::optional<Law> work;
  std::optional<Reference> job_file;
  std::shared_ptr<const JobList> list;  ///< the contents of `job_file`, once loaded
  std::size_t vm = 0;                   ///< index of the VM that it sends to
  std::vector<Stop> path;               ///< that VM, then all others that its jobs can reach
  std::size_t count = 1;
  double weight = 1;
  double priority = 0;
  double deadline = never;  ///< seconds after arrival
  std::optional<Reference> host;
  std::size_t origin = no_host;        ///< index of the host that its jobs start from, once placed
  double size = 0;                     ///< whole bytes
  std::optional<std::size_t> channel;  ///< index of the one that its jobs cross
  std::optional<Location> sized_at;    ///< where its jobs were given a size
  /// The size is that of an input which lies on a balancer's replicas. The job itself moves instantly.
  bool has_stored_input = false;
  std::vector<std::uint32_t> links;  ///< of the platform, that its jobs can cross; filled in with the routes
};

/// Where one copy of a VM runs.
struct CopyPlacement {
  std::size_t host = no_host;
  double speed = reference_speed;  ///< flop/s of each core
  double mean_pace = 1;            ///< what a speed profile makes of that in the long run, as a factor
  double table = 1;                ///< a factor on the work: a scheduler node's entries
  double update_rate = 0;          ///< of a scheduler node, per second
};

using Seat = CopyPlacement;  ///< its released name

/// Where jobs go next.
struct Hop {
  std::size_t vm = 0;
  double share = 1;  ///< the probability; for a balancer, the sum of its targets' shares
};

/// Queues on cores. A balancer is one of these too, with a single core, and so is a tier, whose nodes are the
/// copies.
struct Vm {
  std::string name;
  Location where;
  std::size_t count = 1;
  std::size_t cores = 1;
  Discipline discipline = Discipline::fcfs;
  bool preemptive = false;                  ///< a job can lose its core to another
  double miss_probability = 0.05;           ///< above which the deadline discipline preempts
  std::optional<std::size_t> waiting_room;  ///< places beyond the cores; unlimited if absent
  std::optional<double> speed;              ///< flop/s of each core, at most
  std::optional<Law> work;                  ///< replaces the sources'
  std::vector<Reference> hosts;             ///< names and patterns
  std::vector<Hop> to;                      ///< the rest of its jobs leave
  std::optional<Balancing> balancing;
  std::optional<Tier> tier;
  std::vector<std::size_t> classes;  ///< indices of the sources whose jobs can reach it
  std::vector<CopyPlacement> seats;  ///< one for each copy, once placed
  std::vector<double>
      rates;        ///< visits offered per second, by copy and then class, once the traffic is solved
  double kept = 1;  ///< the share of the jobs offered that are not lost here; an estimate below 1
  bool kept_is_exact = false;  ///< an exact formula gave that share, for every class
};

/// A queue that may grow without end: bounds on its load prove neither that nor the opposite.
struct Doubt {
  Location where;
  std::string subject;            ///< such as: the VM "db"
  std::string reason;             ///< a clause
  std::optional<std::size_t> vm;  ///< absent for a link or a channel
};

/// A system and how to run it.
struct Scenario {
  std::string title;
  RunSettings run;
  std::vector<Source> sources;
  std::vector<Vm> vms;
  std::vector<Channel> channels;
  std::vector<Device> devices;
  std::vector<Instance> instances;
  std::optional<Reference> platform_file;
  std::optional<Platform> platform;  ///< the contents of `platform_file`, once loaded
  std::string resolved;              ///< its TOML after all overrides, in one fixed layout
  std::vector<std::string> inputs;   ///< the path of every file that it reads
  std::vector<std::string> notes;    ///< what the user should know about how the input was read
  std::vector<Doubt> doubts;         ///< once completed; `simulate` settles them by a pilot run
};

[[nodiscard]] std::string copy_name(const Vm& vm, std::size_t copy);

/// Jobs per second from all copies of the source. Zero for a job list, which ends.
[[nodiscard]] double arrival_rate(const Source& source);

/// "VM", "balancer" or "scheduler".
[[nodiscard]] std::string_view kind_of(const Vm& vm);

/// False for a balancer without work, which takes no time and no core.
[[nodiscard]] bool computes(const Vm& vm);

/// The copies at which a job can enter: all but a tree's inner nodes.
[[nodiscard]] std::size_t entry_copies(const Vm& vm);

/// The law of the source's work at the VM; null where a job list gives it.
[[nodiscard]] const Law* work_at(const Vm& vm, const Source& source);

/// The mean service time of the source's jobs on the VM's copy, in seconds on a dedicated core.
[[nodiscard]] double service_time(const Vm& vm, std::size_t copy, const Source& source);

/// The platform's host of that index; null on the ideal platform.
[[nodiscard]] const Host* host_at(const Scenario& scenario, std::size_t index);

/// The host whose failure stops that copy, if any. A balancer that needs no host fails only with one that it
/// names, and so does a source.
[[nodiscard]] std::size_t failing_host(const Scenario& scenario, const Vm& vm, std::size_t copy);
[[nodiscard]] std::size_t failing_host(const Scenario& scenario, const Source& source);

/// Whether the source's jobs make one visit to a VM that they reach at once, so that their time there is
/// their time end to end.
[[nodiscard]] bool makes_one_visit(const Scenario& scenario, const Source& source);

/// Whether a host's failure can stop any copy of the VM.
[[nodiscard]] bool can_fail(const Scenario& scenario, const Vm& vm);

[[nodiscard]] bool crosses_failing_link(const Scenario& scenario, const Source& source);

/// Whether any job can be lost at the VM.
[[nodiscard]] bool can_lose(const Scenario& scenario, const Vm& vm);

/// Whether any of the source's jobs can be lost.
[[nodiscard]] bool can_lose(const Scenario& scenario, const Source& source);

[[nodiscard]] bool has_deadline(const Source& source);

/// Whether the scenario runs once, to the end of its job lists, instead of in steady state.
[[nodiscard]] bool replays_job_list(const Scenario& scenario);

/// Whether the devices' channels are replayed for one pass.
[[nodiscard]] bool fluid_makes_one_pass(const Scenario& scenario);

/// Whether the fluid needs just one run: one pass, or looped traces that all have one period.
[[nodiscard]] bool fluid_runs_once(const Scenario& scenario);

}  // namespace queuegrid
