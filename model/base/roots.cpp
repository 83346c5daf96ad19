#include "model/base/roots.hpp"

#include <boost/math/tools/roots.hpp>
#include <cmath>

namespace queuegrid {

Bracket bisect(const std::function<bool(double)>& is_below, Bracket range, double precision) {
  if (!(range.low < range.high)) {
    return range;
  }
  const auto sign = [&](double value) {
    return value == range.low || (value != range.high && is_below(value)) ? -1.0 : 1.0;
  };
  const auto is_narrow = [precision](double low, double high) {
    return high - low <= precision * std::abs(high);
  };
  std::uintmax_t most_steps = 102;  // a root at 0 would otherwise take a thousand
  const auto [low, high] = boost::math::tools::bisect(sign, range.low, range.high, is_narrow, most_steps);
  return {low, high};
}

}  // namespace queuegrid
