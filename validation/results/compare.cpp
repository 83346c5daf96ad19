#include "validation/results/compare.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>

namespace queuegrid {
namespace {

constexpr double rounding = 1e-9;
constexpr double false_alarm = 0.001;  // for the whole command

bool contradicts(const Estimate& simulated, double exact, bool is_share, Judge& bar) {
  // A run that saw too little congestion has a low mean and a far lower variance. So the error grows, to at
  // most twice its size, with how far the formula lies above; for a share near 1, likewise for the rest.
  double growth = simulated.value > 0 ? exact / simulated.value : 1;
  if (is_share && simulated.value < 1) {
    growth = std::max(growth, (1 - exact) / (1 - simulated.value));
  }
  const double error = simulated.standard_error * std::clamp(std::pow(growth, 3), 1.0, 2.0);
  return std::abs(exact - simulated.value) >
         bar.errors(simulated.degrees_of_freedom) * error + rounding * std::max(exact, simulated.value);
}

Verdict judge(const Estimate& simulated, const Prediction& prediction, double tolerance, bool is_share,
              Judge& bar) {
  const bool exact = prediction.kind == Kind::exact;
  const bool firm = simulated.trust == Trust::firm;
  if (simulated.trust == Trust::none || !simulated.half_width) {
    return Verdict::inconclusive;
  }
  if (!prediction.value) {
    return exact ? Verdict::inconclusive : Verdict::differs;  // no run can observe an infinite moment
  }
  const double predicted = *prediction.value;
  if (exact && firm && contradicts(simulated, predicted, is_share, bar)) {
    return Verdict::contradicted;
  }
  // The relative error is within the tolerance for just the true values from `least` to `most`.
  const double least = predicted / (1 + tolerance + rounding);
  const double most = predicted / std::max(rounding, 1 - tolerance - rounding);
  const double reach = reach_of(simulated);
  const double low = simulated.value - reach;
  const double high = simulated.value + reach;
  if ((low >= least && high <= most) || (predicted == 0 && simulated.value == 0)) {
    return Verdict::agrees;
  }
  return (high < least || low > most) && (firm || !exact) ? Verdict::differs : Verdict::inconclusive;
}

}  // namespace

double reach_of(const Estimate& estimate) {
  return estimate.half_width.value_or(0) * (estimate.trust == Trust::firm ? 1 : 3);
}

std::size_t count_exact_checks(const Outcome& outcome) {
  std::size_t count = 0;
  for (const MetricOutcome& metric : outcome.metrics) {
    count += std::ranges::count_if(metric.checks, [&](const Check& check) {
      return metric.simulated && check.prediction.kind == Kind::exact;
    });
  }
  return count;
}

Judge::Judge(std::size_t exact_checks)
    : tail_(false_alarm / 2 / static_cast<double>(std::max<std::size_t>(1, exact_checks))) {}

double Judge::errors(double degrees_of_freedom) {
  const auto [known, is_new] = errors_.try_emplace(degrees_of_freedom);
  if (is_new) {
    known->second = quantile(complement(boost::math::students_t(degrees_of_freedom), tail_));
  }
  return known->second;
}

void Judge::compare(Outcome& outcome) {
  for (MetricOutcome& metric : outcome.metrics) {
    for (Check& check : metric.checks) {
      if (!metric.simulated) {
        continue;
      }
      const Estimate& simulated = *metric.simulated;
      if (check.prediction.value && simulated.value != 0) {
        check.relative_error = (*check.prediction.value - simulated.value) / simulated.value;
      }
      check.verdict = judge(simulated, check.prediction, outcome.tolerance,
                            traits_of(metric.metric.quantity).is_share(), *this);
    }
  }
}

void compare(std::vector<Outcome>& outcomes) {
  std::size_t exact_checks = 0;
  for (const Outcome& outcome : outcomes) {
    exact_checks += count_exact_checks(outcome);
  }
  Judge judge(exact_checks);
  for (Outcome& outcome : outcomes) {
    judge.compare(outcome);
  }
}

}  // namespace queuegrid
