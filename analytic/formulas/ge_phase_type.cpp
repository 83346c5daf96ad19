#include "analytic/formulas/ge_phase_type.hpp"

#include <Eigen/LU>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

// The chain's level is the number present, and its phase counts the busy servers in each service phase.
// It falls one level at a time, so it can be reduced from the top with one dense inverse a level.

namespace queuegrid {
namespace {

using Eigen::MatrixXd;
using Sparse = Eigen::SparseMatrix<double>;
using Counts = std::vector<int>;

struct Phase {
  double start;  ///< the probability that service starts here
  double rate;   ///< per mean service time
  bool last;     ///< service ends after it; otherwise the next phase follows
};

std::vector<Phase> phases_of(const Law& law) {
  std::vector<Phase> phases;
  if (law.kind == LawKind::hyperexponential) {
    for (const Branch& branch : hyperexponential_branches(law.scv)) {
      phases.push_back({branch.probability, 1 / branch.mean, true});
    }
    return phases;
  }
  const long stages = std::lround(1 / law.scv);
  for (long stage = 1; stage <= stages; ++stage) {
    phases.push_back({stage == 1 ? 1.0 : 0.0, static_cast<double>(stages), stage == stages});
  }
  return phases;
}

/// Transitions among the phases with a given number of busy servers.
struct Block {
  Sparse advance;  ///< rates of a service moving to its next phase
  Sparse finish;   ///< rates of a service ending, to one busy server fewer
  Sparse begin;    ///< probabilities, from one busy server fewer, when a service starts
};

Sparse assemble(std::size_t rows, std::size_t columns, const std::vector<Eigen::Triplet<double>>& entries) {
  Sparse matrix(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Counts changed(Counts counts, std::size_t phase, int step) {
  counts[phase] += step;
  return counts;
}

/// The blocks for 1 to `servers` busy servers.
std::vector<Block> build_blocks(const std::vector<Phase>& phases, std::size_t servers) {
  std::vector<Block> blocks;
  std::map<Counts, int> fewer{{Counts(phases.size()), 0}};
  for (std::size_t busy = 1; busy <= servers; ++busy) {
    std::map<Counts, int> states;
    std::vector<Eigen::Triplet<double>> begin;
    for (const auto& [counts, from] : fewer) {
      for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        const int to = states.emplace(changed(counts, phase, 1), states.size()).first->second;
        begin.emplace_back(from, to, phases[phase].start);
      }
    }
    std::vector<Eigen::Triplet<double>> advance;
    std::vector<Eigen::Triplet<double>> finish;
    for (const auto& [counts, from] : states) {
      for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        const double rate = counts[phase] * phases[phase].rate;
        if (rate > 0 && phases[phase].last) {
          finish.emplace_back(from, fewer.at(changed(counts, phase, -1)), rate);
        } else if (rate > 0) {
          advance.emplace_back(from, states.at(changed(changed(counts, phase, -1), phase + 1, 1)), rate);
        }
      }
    }
    blocks.push_back({assemble(states.size(), states.size(), advance),
                      assemble(states.size(), fewer.size(), finish),
                      assemble(fewer.size(), states.size(), begin)});
    fewer = std::move(states);
  }
  return blocks;
}

bool is_affordable(double phases, std::size_t servers, std::size_t room) {
  double size = 1;
  double operations = 0;
  double entries = 0;
  for (std::size_t busy = 1; busy <= servers && operations < 1e12; ++busy) {
    size *= (static_cast<double>(busy) + phases - 1) / static_cast<double>(busy);
    const double levels = busy == servers ? static_cast<double>(room) + 1 : 1;
    operations += levels * (size * size * size + 5000);
    entries += levels * size * size;
  }
  return operations <= 1.5e9 && entries <= 2e7;
}

std::optional<BatchSolution> solve_finite(const BatchQueue& queue, std::size_t room) {
  const bool two_phases = queue.service.kind == LawKind::hyperexponential;
  if (!is_affordable(two_phases ? 2 : 1 / queue.service.scv, queue.servers, room)) {
    return std::nullopt;
  }
  const std::vector<Block> blocks = build_blocks(phases_of(queue.service), queue.servers);
  const std::size_t capacity = queue.servers + room;
  const double alpha = queue.alpha;
  const double batch_rate = alpha * queue.arrival_rate * queue.service.mean;
  const Sparse finish_and_begin = blocks.back().finish * blocks.back().begin;
  const auto block = [&](std::size_t level) -> const Block& {
    return blocks[std::min(level, queue.servers) - 1];
  };

  // `returns` is the phase in which the chain is next at rest on this level, after a task has found it there.
  // `stays[n]` is the time then spent in each phase of level n before it falls below, per task that makes n.
  const Eigen::Index top_size = blocks.back().advance.rows();
  MatrixXd returns = MatrixXd::Identity(top_size, top_size);
  std::vector<MatrixXd> stays(capacity + 1);
  for (std::size_t level = capacity; level >= 1; --level) {
    const Sparse& down = level > queue.servers ? finish_and_begin : block(level).finish;
    // The diagonal is set from the row sums, so that nothing is subtracted.
    MatrixXd leaving = -batch_rate * returns;
    leaving -= block(level).advance;
    leaving.diagonal().setZero();
    const Eigen::VectorXd outflow = down * Eigen::VectorXd::Ones(down.cols()) - leaving.rowwise().sum();
    leaving.diagonal() = outflow;
    MatrixXd settles = (1 - alpha) * returns;
    settles.diagonal().array() += alpha;
    stays[level] = settles * leaving.inverse();
    returns = stays[level] * down;
    if (level <= queue.servers) {
      returns = block(level).begin * returns;
    }
  }

  // `tasks` is the rate of tasks that find each phase of a level, kept at sum 1 beside its logarithm.
  std::vector<double> logarithms(capacity + 1);
  Eigen::RowVectorXd tasks = Eigen::RowVectorXd::Ones(1);
  double log_scale = std::log(batch_rate);
  for (std::size_t level = 1; level <= capacity; ++level) {
    if (level <= queue.servers) {
      tasks = (tasks * block(level).begin).eval();
    }
    const Eigen::RowVectorXd weights = tasks * stays[level];
    logarithms[level] = log_scale + std::log(weights.sum());
    tasks = batch_rate * weights + (1 - alpha) * tasks;
    log_scale += std::log(tasks.sum());
    tasks /= tasks.sum();
  }
  return read_out(queue, from_logarithms(std::move(logarithms)));
}

}  // namespace

bool is_phase_type(const Law& law) {
  const bool gamma = law.kind == LawKind::gamma || law.kind == LawKind::erlang;
  return law.kind == LawKind::hyperexponential ||
         (gamma && std::abs(std::round(1 / law.scv) * law.scv - 1) < 1e-12);
}

std::optional<BatchSolution> solve_ge_phase_type(const BatchQueue& queue) {
  check_domain(queue);
  if (!is_phase_type(queue.service)) {
    throw std::domain_error("the service law is neither Erlang nor hyperexponential");
  }
  if (queue.waiting_room) {
    return solve_finite(queue, *queue.waiting_room);
  }
  // In heavy traffic the queue's tail falls by a factor e over this many places.
  const double load = queue.arrival_rate * queue.service.mean / static_cast<double>(queue.servers);
  const double decay_length = (1 / queue.alpha + (queue.service.scv - 1) / 2) / (1 - load);
  for (auto room = static_cast<std::size_t>(std::min(1e9, 32 * decay_length));; room *= 2) {
    auto solution = solve_finite(queue, room);
    if (!solution) {
      return std::nullopt;
    }
    if (solution->means.blocking < 1e-13) {
      solution->full = solution->means.blocking = 0;
      return solution;
    }
  }
}

}  // namespace queuegrid
