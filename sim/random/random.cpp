#include "sim/random/random.hpp"

#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/seed_seq.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <numeric>
#include <vector>

namespace queuegrid {
namespace {

using Bits = boost::random::mt19937_64;

Bits seeded(const StreamId& id) {
  std::vector<std::uint32_t> words;
  for (const std::uint64_t number : {id.seed, id.replication}) {
    words.push_back(static_cast<std::uint32_t>(number));
    words.push_back(static_cast<std::uint32_t>(number >> 32U));
  }
  for (const char letter : id.name) {
    words.push_back(static_cast<unsigned char>(letter));
  }
  boost::random::seed_seq sequence(words.begin(), words.end());
  return Bits(sequence);
}

double uniform(Bits& bits) {
  return boost::random::uniform_01<double>()(bits);
}

double exponential(Bits& bits) {
  return boost::random::exponential_distribution<double>()(bits);
}

template <class Draw>
[[gnu::flatten]] void fill(Block& block, double factor, Draw& draw, Bits& bits) {
  for (double& value : block) {
    value = factor * draw(bits);
  }
}

template <class Draw>
Fill filler(const StreamId& id, double factor, Draw draw) {
  return [bits = seeded(id), factor, draw](Block& block) mutable { fill(block, factor, draw, bits); };
}

/// The gaps of a Markov-modulated Poisson process.
class ModulatedGaps {
 public:
  explicit ModulatedGaps(const ModulatedRate& chain) : start_(chain.stationary) {
    for (std::size_t state = 0; state < chain.rates.size(); ++state) {
      std::vector<double> rates = chain.generator[state];
      event_rates_.push_back(chain.rates[state] - rates[state]);
      rates[state] = chain.rates[state];  // "moving" to the same state is an arrival
      events_.emplace_back(rates);
    }
  }

  double operator()(Bits& bits) {
    if (!started_) {
      state_ = start_(bits);
      started_ = true;
    }
    double gap = 0;
    while (true) {
      gap += exponential(bits) / event_rates_[state_];
      if (const std::size_t before = std::exchange(state_, events_[state_](bits)); before == state_) {
        return gap;
      }
    }
  }

 private:
  using Choice = boost::random::discrete_distribution<std::size_t>;
  Choice start_;
  std::vector<Choice> events_;
  std::vector<double> event_rates_;
  std::size_t state_ = 0;
  bool started_ = false;
};

}  // namespace

Fill draw_values(const Law& law, const StreamId& id) {
  const double mean = law.mean;
  switch (is_exponential(law) ? LawKind::exponential : law.kind) {
    case LawKind::exponential:
      return filler(id, mean, [](Bits& bits) { return exponential(bits); });
    case LawKind::deterministic:
      break;
    case LawKind::uniform:
      return filler(id, mean, [half = uniform_half_range(law.scv)](Bits& bits) {
        return 1 + half * (2 * uniform(bits) - 1);
      });
    case LawKind::erlang:
    case LawKind::gamma:
      return filler(id, mean, boost::random::gamma_distribution<double>(1 / law.scv, law.scv));
    case LawKind::lognormal:
      return filler(id, mean, [sigma = lognormal_sigma(law.scv)](Bits& bits) {
        return std::exp(sigma * (boost::random::normal_distribution<double>()(bits) - sigma / 2));
      });
    case LawKind::weibull:
      return filler(id, mean, [weibull = weibull_parameters(law.scv)](Bits& bits) {
        return weibull.scale * std::pow(exponential(bits), 1 / weibull.shape);
      });
    case LawKind::pareto:
      return filler(id, mean, [pareto = pareto_parameters(law.scv)](Bits& bits) {
        return pareto.scale * std::exp(exponential(bits) / pareto.shape);
      });
    case LawKind::hyperexponential:
      return filler(id, mean, [branches = hyperexponential_branches(law.scv)](Bits& bits) {
        const double branch_mean = branches[uniform(bits) < branches[1].probability ? 1 : 0].mean;
        return branch_mean * exponential(bits);
      });
    case LawKind::ge:
      return filler(id, mean, [alpha = ge_alpha(law.scv)](Bits& bits) {
        return uniform(bits) < alpha ? exponential(bits) / alpha : 0.0;
      });
    case LawKind::empirical:
      return filler(id, mean, [samples = law.samples](Bits& bits) {
        return (*samples)[boost::random::uniform_int_distribution<std::size_t>(0, samples->size() - 1)(bits)];
      });
    case LawKind::mmpp:
      return filler(id, 1, ModulatedGaps(*law.modulation));
  }
  return [mean](Block& block) { std::ranges::fill(block, mean); };
}

Fill draw_times(const Law& gaps, bool random_phase, const StreamId& id) {
  if (gaps.kind == LawKind::deterministic) {
    // A product, since a running sum would drift away from the other sources' instants.
    Bits bits = seeded(id);
    return
        [period = gaps.mean, phase = random_phase ? uniform(bits) : 1.0, count = 0.0](Block& block) mutable {
          for (double& time : block) {
            time = (count++ + phase) * period;
          }
        };
  }
  return [draw = draw_values(gaps, id), clock = 0.0](Block& block) mutable {
    draw(block);
    block.front() += clock;
    std::partial_sum(block.begin(), block.end(), block.begin());
    clock = block.back();
  };
}

Fill draw_shares(const StreamId& id) {
  return filler(id, 1, [](Bits& bits) { return uniform(bits); });
}

Fill draw_choices(std::size_t count, const StreamId& id) {
  return filler(id, 1, boost::random::uniform_int_distribution<std::uint32_t>(0, count - 1));
}

}  // namespace queuegrid
