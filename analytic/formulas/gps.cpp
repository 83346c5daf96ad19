#include "analytic/formulas/gps.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "analytic/formulas/two_moment.hpp"
#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

/// Jobs waiting at a single server of the given load.
double waiting_jobs(double load, const GpsClass& laws) {
  return load * load / (1 - load) * variability_factor(load, laws.arrival_scv, laws.service_scv);
}

double workload(double load, const GpsClass& laws) {
  return laws.mean_service * (waiting_jobs(load, laws) + load * (1 + laws.service_scv) / 2);
}

/// All classes as one. Each class's arrivals count as much as they add to the variance of the work.
GpsClass pooled(const GpsClasses& classes) {
  GpsClass pool{.arrival_scv = 0};
  double squares = 0;
  double second_moments = 0;
  for (const GpsClass& each : classes) {
    const double square = each.arrival_rate * each.mean_service * each.mean_service;
    pool.arrival_rate += each.arrival_rate;
    pool.mean_service += each.arrival_rate * each.mean_service;
    pool.arrival_scv += square * each.arrival_scv;
    squares += square;
    second_moments += square * (1 + each.service_scv);
  }
  pool.mean_service /= pool.arrival_rate;
  pool.arrival_scv /= squares;
  pool.service_scv = std::max(0.0, second_moments / (pool.arrival_rate * std::pow(pool.mean_service, 2)) - 1);
  return pool;
}

/// For each class, its mean share of the server while it is busy, if class j is busy with probability
/// busy[j].
std::vector<double> mean_shares(const GpsClasses& classes, const std::vector<double>& busy) {
  // 1/x is the integral of exp(-x t), which turns the 2^K cases into a product. The trapezoid rule in log t
  // is accurate to about exp(-pi^2 / step).
  constexpr double step = 0.3;
  double total = 0;
  for (const GpsClass& each : classes) {
    total += each.weight;
  }
  const double last = 40 / std::ranges::min(classes, {}, &GpsClass::weight).weight;
  const double first = 1e-13 / total;
  std::vector<double> shares(classes.size());
  std::vector<double> factors(classes.size());
  for (int point = 0; first * std::exp(point * step) < last; ++point) {
    const double t = first * std::exp(point * step);
    double product = 1;
    for (std::size_t j = 0; j < classes.size(); ++j) {
      product *= factors[j] = 1 + busy[j] * std::expm1(-classes[j].weight * t);
    }
    for (std::size_t k = 0; k < classes.size(); ++k) {
      shares[k] += step * t * classes[k].weight * std::exp(-classes[k].weight * t) * product / factors[k];
    }
  }
  return shares;
}

}  // namespace

double checked_load(const GpsClasses& classes) {
  require_finite_positive("the number of classes", static_cast<double>(classes.size()));
  double load = 0;
  for (const GpsClass& each : classes) {
    require_finite_positive("arrival_rate", each.arrival_rate);
    require_finite_positive("weight", each.weight);
    require_finite_positive("mean_service", each.mean_service);
    require_not_negative("arrival_scv", each.arrival_scv);
    require_not_negative("service_scv", each.service_scv);
    load += each.arrival_rate * each.mean_service;
  }
  require_load_below_one(load);
  return load;
}

GpsMeans gps_heavy_traffic(const GpsClasses& classes) {
  const double load = checked_load(classes);
  const double mean = classes[0].mean_service;
  double variance = 0;
  double rates_over_weights = 0;
  for (const GpsClass& each : classes) {
    if (std::abs(each.mean_service - mean) > 1e-12 * mean) {
      throw std::domain_error("equations 6 to 8 need one mean service time for all classes");
    }
    variance += mean * mean * each.arrival_rate * (each.service_scv + each.arrival_scv);
    rates_over_weights += each.arrival_rate / each.weight;
  }
  GpsMeans means{.workload = variance / 2 * load / (1 - load)};
  for (const GpsClass& each : classes) {
    means.jobs.push_back(each.arrival_rate / each.weight / (mean * rates_over_weights) * means.workload);
  }
  return means;
}

std::vector<double> weighted_pps_jobs(const GpsClasses& classes) {
  static_cast<void>(checked_load(classes));
  const auto size = static_cast<Eigen::Index>(classes.size());
  Eigen::MatrixXd equations = Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd services(size);
  for (Eigen::Index k = 0; k < size; ++k) {
    const GpsClass& own = classes[k];
    services[k] = own.mean_service;
    for (Eigen::Index j = 0; j < size; ++j) {
      const GpsClass& other = classes[j];
      const double coupling = other.arrival_rate * other.weight /
                              (other.weight / other.mean_service + own.weight / own.mean_service);
      equations(k, k) -= coupling;
      equations(k, j) -= coupling;
    }
  }
  const Eigen::VectorXd times = equations.partialPivLu().solve(services);
  std::vector<double> jobs(classes.size());
  for (Eigen::Index k = 0; k < size; ++k) {
    jobs[k] = classes[k].arrival_rate * times[k];
  }
  return jobs;
}

std::vector<double> gps_mean_field_jobs(const GpsClasses& classes) {
  static_cast<void>(checked_load(classes));
  // From idle queues the iteration rises to the least fixed point.
  constexpr int most_rounds = 2000;
  std::vector<double> busy(classes.size());
  double change = 1;
  for (int round = 0; round < most_rounds && change > 1e-11; ++round) {
    const std::vector<double> shares = mean_shares(classes, busy);
    change = 0;
    for (std::size_t k = 0; k < classes.size(); ++k) {
      const double next = std::min(1 - 1e-13, classes[k].arrival_rate * classes[k].mean_service / shares[k]);
      change = std::max(change, std::abs(next - busy[k]));
      busy[k] = next;
    }
  }
  for (double& value : busy) {
    value /= 1 - value;
  }
  return busy;
}

GpsMeans anchor_gps(const GpsClasses& classes, const std::vector<double>& exponential_jobs) {
  GpsMeans means{.workload = workload(checked_load(classes), pooled(classes))};
  std::vector<double> busy(classes.size());
  std::ranges::transform(exponential_jobs, busy.begin(), [](double jobs) { return jobs / (1 + jobs); });
  const auto excess = [&](double scale) {
    double total = 0;
    for (std::size_t k = 0; k < classes.size(); ++k) {
      total += workload(scale * busy[k], classes[k]);
    }
    return total - means.workload;
  };
  // Classes with nothing random never queue, so even the largest scale may fall short.
  double scale = (1 - 1e-12) / std::ranges::max(busy);
  if (excess(scale) > 0) {
    std::uintmax_t steps = 300;
    scale = boost::math::tools::toms748_solve(excess, scale * 1e-12, scale,
                                              boost::math::tools::eps_tolerance<double>(), steps)
                .first;
  }
  for (std::size_t k = 0; k < classes.size(); ++k) {
    means.jobs.push_back(scale * busy[k] + waiting_jobs(scale * busy[k], classes[k]));
  }
  return means;
}

GpsMeans anchor_weighted_pps(const GpsClasses& classes) {
  const std::vector<double> exponential = weighted_pps_jobs(classes);
  GpsMeans means = anchor_gps(classes, exponential);
  const double factor = std::accumulate(means.jobs.begin(), means.jobs.end(), 0.0) /
                        std::accumulate(exponential.begin(), exponential.end(), 0.0);
  std::ranges::transform(exponential, means.jobs.begin(), [factor](double jobs) { return jobs * factor; });
  return means;
}

}  // namespace queuegrid
