#include "analytic/gps_chain.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace queuegrid {
namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Counts = std::vector<int>;

constexpr double most_states = 2.5e6;
constexpr std::size_t most_classes = 8;
constexpr double most_shortfall = 2e-5;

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

/// One forward and one backward Gauss-Seidel sweep, in the form of an Eigen preconditioner.
class SymmetricGaussSeidel {
 public:
  void use(const Matrix& matrix) {
    lower_ = matrix.triangularView<Eigen::StrictlyLower>();
    upper_ = matrix.triangularView<Eigen::StrictlyUpper>();
  }
  template <class Any>
  SymmetricGaussSeidel& compute(const Any& /*matrix*/) {
    return *this;
  }
  [[nodiscard]] static Eigen::ComputationInfo info() { return Eigen::Success; }
  [[nodiscard]] Eigen::VectorXd solve(Eigen::VectorXd values) const {
    for (Eigen::Index row = 0; row < values.size(); ++row) {
      values[row] -= lower_.row(row).dot(values);
    }
    for (Eigen::Index row = values.size(); row-- > 0;) {
      values[row] -= upper_.row(row).dot(values);
    }
    return values;
  }

 private:
  Matrix lower_;  ///< the diagonal is 1
  Matrix upper_;
};

double departure_rate(const GpsClasses& classes, const Counts& counts, std::size_t k) {
  double weights = 0;
  for (std::size_t j = 0; j < classes.size(); ++j) {
    weights += counts[j] > 0 ? classes[j].weight : 0;
  }
  return counts[k] > 0 ? classes[k].weight / weights / classes[k].mean_service : 0;
}

/// Each state's balance equation divided by its outflow. The first row fixes the empty state's weight
/// instead.
Matrix balance_equations(const GpsClasses& classes, const Lattice& lattice) {
  const auto size = static_cast<Eigen::Index>(lattice.size());
  Matrix matrix(size, size);
  matrix.reserve(size * static_cast<Eigen::Index>(2 * classes.size() + 1));
  matrix.startVec(0);
  matrix.insertBack(0, 0) = 1;
  Counts counts(classes.size());
  for (Eigen::Index row = 1; lattice.advance(counts); ++row) {
    double outflow = 0;
    for (std::size_t k = 0; k < classes.size(); ++k) {
      outflow +=
          departure_rate(classes, counts, k) + (lattice.has_room(counts, k) ? classes[k].arrival_rate : 0);
    }
    matrix.startVec(row);
    for (std::size_t k = 0; k < classes.size(); ++k) {
      if (counts[k] > 0) {
        --counts[k];
        matrix.insertBack(row, lattice.index(counts)) = -classes[k].arrival_rate / outflow;
        ++counts[k];
      }
    }
    matrix.insertBack(row, row) = 1;
    for (std::size_t k = classes.size(); k-- > 0;) {
      if (lattice.has_room(counts, k)) {
        ++counts[k];
        matrix.insertBack(row, lattice.index(counts)) = -departure_rate(classes, counts, k) / outflow;
        --counts[k];
      }
    }
  }
  matrix.finalize();
  return matrix;
}

/// The law of each class's count. Empty if the lattice is too large or the solver does not converge.
std::vector<std::vector<double>> marginals(const GpsClasses& classes, const Lattice& lattice,
                                           const Counts& caps) {
  if (lattice.size() > most_states) {
    return {};
  }
  const Matrix matrix = balance_equations(classes, lattice);
  Eigen::BiCGSTAB<Matrix, SymmetricGaussSeidel> solver(matrix);
  solver.preconditioner().use(matrix);
  solver.setTolerance(1e-11);
  solver.setMaxIterations(
      static_cast<Eigen::Index>(std::min(2e4, 6e9 / static_cast<double>(matrix.nonZeros()))));
  // The solver needs a first residual that is spread over the states; from zero it would break down.
  const Eigen::VectorXd guess = Eigen::VectorXd::Constant(matrix.rows(), 1 / lattice.size());
  Eigen::VectorXd weights = solver.solveWithGuess(Eigen::VectorXd::Unit(matrix.rows(), 0), guess);
  std::vector<std::vector<double>> laws;
  if (solver.info() != Eigen::Success) {
    return laws;
  }
  weights /= weights.sum();
  for (const int cap : caps) {
    laws.emplace_back(cap + 1);
  }
  Counts counts(classes.size());
  for (const double weight : weights) {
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

std::optional<GpsChainSolution> solve_gps_chain(const GpsClasses& classes) {
  const double load = checked_load(classes);
  double workload = 0;
  for (const GpsClass& each : classes) {
    workload += each.arrival_rate * each.mean_service * each.mean_service / (1 - load);
  }
  // The total is geometric with ratio `load` under a common mean service. Short jobs make it larger.
  const double shortest = std::ranges::min(classes, {}, &GpsClass::mean_service).mean_service;
  const double mean_total = workload / shortest;
  const double total_cap = std::ceil(std::log(1e-7) / -std::log1p(1 / mean_total)) + 4;
  if (classes.size() > most_classes || total_cap > 1e5) {
    return std::nullopt;
  }
  const auto total = static_cast<int>(total_cap);
  const double small = 3e-7 / (1 + mean_total);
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
    if (wider == caps) {
      return std::abs(solution.shortfall) <= most_shortfall ? std::optional(solution) : std::nullopt;
    }
    caps = wider;
  }
}

}  // namespace queuegrid
