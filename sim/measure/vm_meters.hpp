#pragma once

// The meters of a whole VM, and those that time a job from end to end.
//
// At the end of a run they are added up by class, by copy and in all, into the tallies of its Record.

#include <cstddef>
#include <memory>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/measure/meter.hpp"
#include "sim/measure/record.hpp"

namespace queuegrid {

/// A tier's status updates are a class after those of its sources.
[[nodiscard]] inline std::size_t metered_classes(const Vm& vm) {
  return vm.classes.size() + (vm.tier ? 1 : 0);
}

/// The copies that get a tally of their own.
[[nodiscard]] inline std::size_t tallied_copies(const Vm& vm) {
  return vm.count > 1 && !vm.tier ? vm.count : 0;
}

/// The meters of all copies and classes of one VM, and their sums by class, by copy and in all.
class VmMeters {
 public:
  VmMeters(const Scenario& scenario, const Vm& vm);
  VmMeters(const VmMeters&) = delete;
  VmMeters(VmMeters&&) = default;  // the meters point into vectors, which a move leaves in place
  VmMeters& operator=(const VmMeters&) = delete;
  VmMeters& operator=(VmMeters&&) = default;
  ~VmMeters() = default;

  /// One meter for each class.
  [[nodiscard]] Meter* of_copy(std::size_t copy) { return meters_.data() + copy * classes_; }

  /// Starts the time averages.
  void open(double now);
  /// Ends a segment. The areas stay as of the last segment ended.
  void end_segment(std::size_t segment, double now);
  /// Appends this VM's tallies and series.
  void add_to(Record& record);

 private:
  /// The tallies that a meter belongs to: the whole, its class, and its copy if that has one.
  template <class Visit>
  void for_tallies_of(std::size_t meter, Visit visit) const;
  void add_probes(const Scenario& scenario, const Vm& vm, const Histogram& bins);
  void advance(double now);

  std::size_t copies_;  ///< that are tallied
  std::size_t classes_;
  std::vector<Meter> meters_;
  std::vector<TimeHistograms> times_;  ///< by tally, like the next three
  std::vector<JointLevel> joints_;
  std::vector<std::size_t> members_;  ///< how many meters it has
  std::vector<Areas> areas_;
  std::vector<Series> levels_;
  std::unique_ptr<CopyDistributions> nothing_seen_;
  std::vector<CopyProbe> probes_;        ///< by copy, if they are asked for
  std::vector<CopyDistributions> seen_;  ///< by those, as of the last segment
};

/// The mean service times of a VM's classes, in seconds on its first copy.
struct ServiceRange {
  double shortest = 1;  ///< above 0; 1 if no job has work
  double longest = 0;
};

[[nodiscard]] ServiceRange service_range(const Scenario& scenario, const Vm& vm);

/// The same over the VMs on a source's path.
[[nodiscard]] ServiceRange service_range(const Scenario& scenario, const Source& source);

/// Measures jobs from their `born` on: end to end, or through a tier.
class EndToEndMeter {
 public:
  EndToEndMeter(double scale, const std::vector<double>& time_bounds);

  void count(Job job, double now, bool lost);
  void add_to(Record& record);

 private:
  Meter meter_;
  TimeHistograms times_;
};

}  // namespace queuegrid
