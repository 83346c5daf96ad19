#include "analytic/numerics/phases.hpp"

#include <cmath>
#include <map>
#include <unsupported/Eigen/KroneckerProduct>

namespace queuegrid {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;
using PhaseCounts = std::vector<int>;

struct Phase {
  double start;  ///< the probability that a value starts here
  double rate;   ///< per second
  bool last;     ///< the value ends after it; otherwise the next phase follows
};

std::vector<Phase> phases_of(const Law& law) {
  std::vector<Phase> phases;
  if (law.kind == LawKind::hyperexponential && !is_exponential(law)) {
    for (const Branch& branch : hyperexponential_branches(law.scv)) {
      phases.push_back({branch.probability, 1 / (branch.mean * law.mean), true});
    }
    return phases;
  }
  const long stages = std::lround(1 / law.scv);
  for (long stage = 1; stage <= stages; ++stage) {
    phases.push_back({stage == 1 ? 1.0 : 0.0, static_cast<double>(stages) / law.mean, stage == stages});
  }
  return phases;
}

SparseRates assemble(std::size_t rows, std::size_t columns, const Entries& entries) {
  SparseRates matrix(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

PhaseCounts changed(PhaseCounts counts, std::size_t phase, int step) {
  counts[phase] += step;
  return counts;
}

}  // namespace

double count_phases(const Law& law) {
  if (law.modulation) {
    return static_cast<double>(law.modulation->rates.size());
  }
  if (is_exponential(law) || law.kind == LawKind::hyperexponential) {
    return is_exponential(law) ? 1 : 2;
  }
  const double stages = std::round(1 / law.scv);
  return (law.kind == LawKind::gamma || law.kind == LawKind::erlang) && std::abs(stages * law.scv - 1) < 1e-12
             ? stages
             : 0;
}

EventRates event_rates(const Law& law) {
  if (!law.modulation) {
    const BusyServers one = busy_servers(law, 1).front();
    return {one.silent, one.finish * one.begin};
  }
  const ModulatedRate& chain = *law.modulation;
  const std::size_t size = chain.rates.size();
  Entries silent;
  Entries event;
  for (std::size_t from = 0; from < size; ++from) {
    event.emplace_back(from, from, chain.rates[from]);
    for (std::size_t to = 0; to < size; ++to) {
      silent.emplace_back(from, to, chain.generator[from][to] - (from == to ? chain.rates[from] : 0));
    }
  }
  return {assemble(size, size, silent), assemble(size, size, event)};
}

std::vector<BusyServers> busy_servers(const Law& service, std::size_t servers) {
  const std::vector<Phase> phases = phases_of(service);
  std::vector<BusyServers> blocks;
  std::map<PhaseCounts, int> fewer{{PhaseCounts(phases.size()), 0}};
  for (std::size_t busy = 1; busy <= servers; ++busy) {
    std::map<PhaseCounts, int> states;
    Entries begin;
    for (const auto& [counts, from] : fewer) {
      for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        const int to = states.emplace(changed(counts, phase, 1), states.size()).first->second;
        begin.emplace_back(from, to, phases[phase].start);
      }
    }
    Entries silent;
    Entries finish;
    for (const auto& [counts, from] : states) {
      for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        const double rate = counts[phase] * phases[phase].rate;
        silent.emplace_back(from, from, -rate);
        if (rate > 0 && phases[phase].last) {
          finish.emplace_back(from, fewer.at(changed(counts, phase, -1)), rate);
        } else if (rate > 0) {
          silent.emplace_back(from, states.at(changed(changed(counts, phase, -1), phase + 1, 1)), rate);
        }
      }
    }
    blocks.push_back({assemble(states.size(), states.size(), silent),
                      assemble(states.size(), fewer.size(), finish),
                      assemble(fewer.size(), states.size(), begin)});
    fewer = std::move(states);
  }
  return blocks;
}

SparseRates sparse_identity(Eigen::Index size) {
  SparseRates matrix(size, size);
  matrix.setIdentity();
  return matrix;
}

SparseRates kronecker(const SparseRates& outer, const SparseRates& inner) {
  return Eigen::kroneckerProduct(outer, inner);
}

}  // namespace queuegrid
