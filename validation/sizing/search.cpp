#include "validation/sizing/search.hpp"

#include <algorithm>
#include <cmath>

namespace queuegrid {
namespace {

/// Ever further from a start, in one direction.
class Strides {
 public:
  Strides(const Resource& resource, bool close)
      : resource_(resource), stride_(resource.step), factor_(close ? 1.04 : 2) {}

  double after(double size, bool up) {
    double next = up ? size * factor_ : size / factor_;
    if (resource_.step > 0) {
      next = up ? size + stride_ : size - stride_;
      // More room first lowers the missed deadlines and then raises them, so a small room is never skipped.
      stride_ *= up && resource_.kind == Resource::Kind::waiting_room && next < 16 ? 1 : 2;
    }
    factor_ = std::min(4.0, factor_ * factor_);
    return std::clamp(next, resource_.least, resource_.most);
  }

 private:
  const Resource& resource_;
  double stride_;
  double factor_;
};

}  // namespace

std::optional<double> search_least(const Resource& resource, const SearchPlan& plan,
                                   const std::function<Fit(double)>& fit) {
  std::optional<double> low;
  std::optional<double> high;
  bool high_is_enough = false;
  Strides strides(resource, plan.close);
  for (double size = plan.start;;) {
    const Fit found = fit(size);
    if (found == Fit::enough || found == Fit::impossible) {
      high = size;
      high_is_enough = found == Fit::enough;
    } else if (found == Fit::useless && !high) {
      return std::nullopt;
    } else {
      low = size;
    }
    if (!low || !high) {
      const double next = strides.after(size, !high);
      if (next == size) {
        break;
      }
      size = next;
    } else if (*high - *low <= (resource.step > 0 ? resource.step : plan.tolerance * *high)) {
      break;
    } else {
      size = resource.step > 0 ? *low + std::floor((*high - *low) / resource.step / 2) * resource.step
                               : (*low + *high) / 2;
    }
  }
  return high_is_enough ? high : std::nullopt;
}

std::optional<double> search_below(Resource resource, double ceiling, double tries, double tolerance,
                                   const std::function<Fit(double)>& fit) {
  const double step = resource.step;
  double stride = ceiling / tries;
  double first = stride;
  if (step > 0) {
    first = ceiling - resource.least <= tries * step ? resource.least : resource.start;
    stride = step * std::ceil((ceiling - first) / step / tries);
  }
  for (int index = 0; first + index * stride < ceiling; ++index) {
    if (const double size = first + index * stride; fit(size) == Fit::enough) {
      resource.least = std::max(resource.least, size - stride);
      return search_least(resource, {.start = size, .tolerance = tolerance}, fit).value_or(size);
    }
  }
  return std::nullopt;
}

}  // namespace queuegrid
