#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/channel.hpp"
#include "model/errors.hpp"
#include "model/law.hpp"
#include "model/platform.hpp"
#include "model/units.hpp"

namespace queuegrid {

inline constexpr double never = std::numeric_limits<double>::infinity();

struct RunSettings {
  std::uint64_t seed = 1;
  double precision = 0.02;  ///< the half-width to reach, relative to the value
  std::uint64_t max_jobs = 50'000'000;
  double tolerance = 0.05;            ///< the relative error that still agrees
  std::vector<Reference> watch;       ///< empty: the mean response time of each source
  std::optional<std::uint64_t> jobs;  ///< measure this many jobs, whatever the precision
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
  bool has_deadlines = false;
  bool has_sizes = false;
};

/// A stream of jobs, which is also a job class.
struct Source {
  std::string name;
  Location where;
  Law arrivals;  ///< of one copy; unused with a job list
  /// In seconds at the reference speed. The VM's law if it has one. Absent where a job list gives the work.
  std::optional<Law> work;
  std::optional<Reference> job_file;
  std::shared_ptr<const JobList> list;  ///< the contents of `job_file`, once loaded
  std::size_t vm = 0;                   ///< index of the VM that it sends to
  std::size_t count = 1;
  double weight = 1;
  double deadline = never;  ///< seconds after arrival
  std::optional<Reference> host;
  double size = 0;                     ///< whole bytes
  std::optional<std::size_t> channel;  ///< index of the one that its jobs cross
  std::optional<Location> sized_at;    ///< where its jobs were given a size
};

enum class Discipline : std::uint8_t { fcfs, ps, gps, weighted_pps };

struct DisciplineTraits {
  Discipline discipline;
  std::string_view name;
  /// Serves only the first job of each class, by the classes' weights. A class then gets at most one core.
  bool head_of_line;
};

[[nodiscard]] const std::vector<DisciplineTraits>& disciplines();
[[nodiscard]] const DisciplineTraits& traits_of(Discipline discipline);

/// Where one copy of a VM runs.
struct Seat {
  std::string host;                ///< empty on the ideal platform
  double speed = reference_speed;  ///< flop/s of each core
};

struct Vm {
  std::string name;
  Location where;
  std::size_t count = 1;
  std::size_t cores = 1;
  Discipline discipline = Discipline::fcfs;
  std::optional<std::size_t> waiting_room;  ///< places beyond the cores; unlimited if absent
  std::optional<double> speed;              ///< flop/s of each core, at most
  std::vector<Reference> hosts;             ///< names and patterns
  std::vector<std::size_t> classes;         ///< indices of the sources that send to it
  std::vector<Seat> seats;                  ///< one for each copy, once placed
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
  std::vector<std::string> inputs;   ///< the path of every file that it reads
  std::vector<std::string> notes;    ///< what the user should know about how the input was read
};

[[nodiscard]] std::string copy_name(const Vm& vm, std::size_t copy);

/// Jobs per second from all copies of the source. Zero for a job list, which ends.
[[nodiscard]] double arrival_rate(const Source& source);

/// Cores that the source would keep busy on one copy of its VM, if no job were lost.
[[nodiscard]] double offered_load(const Source& source, const Vm& vm, const Seat& seat);

/// The host that the source's jobs start from; empty on the ideal platform.
[[nodiscard]] const std::string& host_of(const Scenario& scenario, const Source& source);

/// Whether any of the source's jobs go over a route of the platform.
[[nodiscard]] bool crosses_platform(const Scenario& scenario, const Source& source);

/// Whether the source's jobs take time to reach their VM.
[[nodiscard]] bool travels(const Scenario& scenario, const Source& source);

[[nodiscard]] bool has_deadline(const Source& source);

/// Whether the scenario runs once, to the end of its job lists, instead of in steady state.
[[nodiscard]] bool replays_job_list(const Scenario& scenario);

/// Whether the devices' channels are replayed for one pass.
[[nodiscard]] bool fluid_makes_one_pass(const Scenario& scenario);

/// Whether the fluid needs just one run: one pass, or looped traces that all have one period.
[[nodiscard]] bool fluid_runs_once(const Scenario& scenario);

}  // namespace queuegrid
