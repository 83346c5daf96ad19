#pragma once

// Mean queue lengths of classes that share one server by weight, where only each class's first job runs.
//
// Under `gps` a class's speed is in proportion to its weight, and under `weighted-pps` to its weight times
// its number of jobs. Here are Ghazali and Ben Tahar's heavy-traffic approximation, means for exponential
// laws, and approximations that carry those means over to general laws. Equation numbers are the paper's; see
// docs/models/gps.md.

#include <vector>

namespace queuegrid {

struct GpsClass {
  double arrival_rate = 0;  ///< jobs per second
  double weight = 1;
  double mean_service = 0;  ///< seconds
  double arrival_scv = 1;
  double service_scv = 1;
};

using GpsClasses = std::vector<GpsClass>;

/// The server's load. Throws std::domain_error unless the classes are usable and the load is below 1.
[[nodiscard]] double checked_load(const GpsClasses& classes);

struct GpsMeans {
  double workload = 0;       ///< seconds
  std::vector<double> jobs;  ///< for each class
};

/// Equations 6 to 8: the paper's heavy-traffic approximation. The classes must share one mean service time.
[[nodiscard]] GpsMeans gps_heavy_traffic(const GpsClasses& classes);

/// Mean jobs of each class under `weighted-pps` if all laws were exponential; exact if they are. From
/// Fayolle, Mitrani and Iasnogorski, "Sharing a Processor Among Many Job Classes".
[[nodiscard]] std::vector<double> weighted_pps_jobs(const GpsClasses& classes);

/// An approximation of the exponential means under `gps`, taking the queues to be busy independently.
[[nodiscard]] std::vector<double> gps_mean_field_jobs(const GpsClasses& classes);

/// An approximation for general laws under `gps`. Each class is taken as a single-server queue of its own,
/// whose load gives `exponential_jobs`; the loads are then scaled to give the right total workload.
[[nodiscard]] GpsMeans anchor_gps(const GpsClasses& classes, const std::vector<double>& exponential_jobs);

/// The same for `weighted-pps`, whose total is split as the exponential means are.
[[nodiscard]] GpsMeans anchor_weighted_pps(const GpsClasses& classes);

}  // namespace queuegrid
