#include "analytic/formulas/gps_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytic/numerics/level_chain.hpp"

namespace queuegrid {
namespace {

using Counts = std::vector<int>;

constexpr double most_gps_states = 3e6;
constexpr std::size_t most_classes = 8;
constexpr double most_shortfall = 1e-5;

/// The vectors of class counts within a cap for each class and one for the total, in lexicographic order.
class Lattice {
 public:
  Lattice(Counts caps, int total)
      : caps_(std::move(caps)), total_(total), within_(caps_.size() + 1, std::vector<double>(total + 2)) {
    std::iota(within_.back().begin(), within_.back().end(), 0.0);
    for (std::size_t k = caps_.size(); k-- > 0;) {
      for (int budget = 0; budget <= total; ++budget) {
        within_[k][budget + 1] =
            within_[k][budget] + endings(k + 1, budget - std::min(budget, caps_[k]), budget);
      }
    }
  }

  [[nodiscard]] double size() const { return endings(0, total_, total_); }

  [[nodiscard]] bool has_room(const Counts& counts, std::size_t k) const {
    return counts[k] < caps_[k] && std::accumulate(counts.begin(), counts.end(), 0) < total_;
  }

  [[nodiscard]] Eigen::Index index(const Counts& counts) const {
    double before = 0;
    int budget = total_;
    for (std::size_t k = 0; k < counts.size(); ++k) {
      before += endings(k + 1, budget - counts[k] + 1, budget);
      budget -= counts[k];
    }
    return static_cast<Eigen::Index>(before);
  }

  /// Steps to the next vector; false after the last.
  bool advance(Counts& counts) const {
    for (std::size_t k = counts.size(); k-- > 0;) {
      if (has_room(counts, k)) {
        ++counts[k];
        return true;
      }
      counts[k] = 0;
    }
    return false;
  }

 private:
  /// The ways to fill the classes from k on, summed over the budgets from `low` to `high`.
  [[nodiscard]] double endings(std::size_t k, int low, int high) const {
    return within_[k][high + 1] - within_[k][low];
  }

  Counts caps_;
  int total_;
  std::vector<std::vector<double>> within_;
};

double departure_rate(const GpsClasses& classes, const Counts& counts, std::size_t k) {
  double weights = 0;
  for (std::size_t j = 0; j < classes.size(); ++j) {
    weights += counts[j] > 0 ? classes[j].weight : 0;
  }
  return counts[k] > 0 ? classes[k].weight / weights / classes[k].mean_service : 0;
}

LevelChain build_chain(const GpsClasses& classes, const Lattice& lattice) {
  const auto size = static_cast<Eigen::Index>(lattice.size());
  LevelChain chain{.inflows = LevelChain::Matrix(size, size), .outflows = Eigen::VectorXd::Zero(size)};
  chain.inflows.reserve(size * static_cast<Eigen::Index>(2 * classes.size()));
  Counts counts(classes.size());
  for (Eigen::Index row = 0; row < size; ++row, lattice.advance(counts)) {
    chain.levels.push_back(std::accumulate(counts.begin(), counts.end(), 0));
    chain.inflows.startVec(row);
    for (std::size_t k = 0; k < classes.size(); ++k) {
      if (counts[k] > 0) {
        chain.outflows[row] += departure_rate(classes, counts, k);
        --counts[k];
        chain.inflows.insertBack(row, lattice.index(counts)) = classes[k].arrival_rate;
        ++counts[k];
      }
    }
    for (std::size_t k = classes.size(); k-- > 0;) {
      if (lattice.has_room(counts, k)) {
        chain.outflows[row] += classes[k].arrival_rate;
        ++counts[k];
        chain.inflows.insertBack(row, lattice.index(counts)) = departure_rate(classes, counts, k);
        --counts[k];
      }
    }
  }
  chain.inflows.finalize();
  return chain;
}

/// The law of each class's count. Empty if the lattice is too large or the solver does not converge.
std::vector<std::vector<double>> marginals(const GpsClasses& classes, const Lattice& lattice,
                                           const Counts& caps) {
  const auto weights =
      lattice.size() <= most_gps_states ? stationary_law(build_chain(classes, lattice)) : std::nullopt;
  std::vector<std::vector<double>> laws;
  if (!weights) {
    return laws;
  }
  for (const int cap : caps) {
    laws.emplace_back(cap + 1);
  }
  Counts counts(classes.size());
  for (const double weight : *weights) {
    for (std::size_t k = 0; k < classes.size(); ++k) {
      laws[k][counts[k]] += weight;
    }
    lattice.advance(counts);
  }
  return laws;
}

/// The cap at which a class's probability would fall to `small`, extrapolated from its law under a lower cap.
int wider_cap(const std::vector<double>& law, double small, int total) {
  const auto cap = static_cast<int>(law.size()) - 1;
  if (law.back() <= small) {
    return cap;
  }
  const int from = cap / 2;
  const int to = 3 * cap / 4;
  const double log_decay = std::log(law[to] / law[from]) / (to - from);
  const double wanted = log_decay < 0 ? cap + 1.2 * std::log(small / law.back()) / log_decay + 2 : total;
  return static_cast<int>(std::min<double>(total, wanted));
}

}  // namespace

std::optional<GpsChainSolution> solve_gps_chain(const GpsClasses& classes, double slack) {
  const double load = checked_load(classes);
  double workload = 0;
  for (const GpsClass& each : classes) {
    workload += each.arrival_rate * each.mean_service * each.mean_service / (1 - load);
  }
  // The total is geometric with ratio `load` under a common mean service. Short jobs make it larger.
  const double shortest = std::ranges::min(classes, {}, &GpsClass::mean_service).mean_service;
  const double mean_total = workload / shortest;
  // Two classes make so few states that they can be cut much further out.
  const double care = classes.size() <= 2 && mean_total < 50 ? 1e-3 : slack;
  const double total_cap = std::ceil(std::log(1e-7 * care) / -std::log1p(1 / mean_total)) + 4;
  if (classes.size() > most_classes || total_cap > 1e5) {
    return std::nullopt;
  }
  const auto total = static_cast<int>(total_cap);
  const double small = 1e-6 * care / (1 + mean_total);
  // Mean-field queues are too short for the heavy classes, but tell which those are.
  const std::vector<double> rough = gps_mean_field_jobs(classes);
  Counts caps(classes.size());
  std::ranges::transform(rough, caps.begin(),
                         [&](double jobs) { return static_cast<int>(std::min(total_cap, 8 + 8 * jobs)); });
  caps[std::ranges::max_element(rough) - rough.begin()] = total;
  while (true) {
    const Lattice lattice(caps, total);
    const auto laws = marginals(classes, lattice, caps);
    if (laws.empty()) {
      return std::nullopt;
    }
    GpsChainSolution solution{.states = static_cast<std::size_t>(lattice.size()), .shortfall = 1};
    Counts wider;
    for (std::size_t k = 0; k < classes.size(); ++k) {
      double jobs = 0;
      for (std::size_t count = 1; count < laws[k].size(); ++count) {
        jobs += static_cast<double>(count) * laws[k][count];
      }
      solution.jobs.push_back(jobs);
      solution.busy.push_back(std::accumulate(laws[k].begin() + 1, laws[k].end(), 0.0));
      solution.shortfall -= jobs * classes[k].mean_service / workload;
      wider.push_back(wider_cap(laws[k], small, total));
    }
    if (std::abs(solution.shortfall) <= most_shortfall * (wider == caps ? slack : care)) {
      return solution;
    }
    if (wider == caps) {
      return std::nullopt;
    }
    caps = wider;
  }
}

}  // namespace queuegrid
