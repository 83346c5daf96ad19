#include "analytic/numerics/domain.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

namespace queuegrid {

void require_finite_positive(std::string_view name, double value) {
  if (!std::isfinite(value) || value <= 0) {
    throw std::domain_error(fmt::format("{} is {}, but must be finite and above 0", name, value));
  }
}

void require_not_negative(std::string_view name, double value) {
  if (!std::isfinite(value) || value < 0) {
    throw std::domain_error(fmt::format("{} is {}, but must be finite and 0 or more", name, value));
  }
}

void require_load_below_one(double load) {
  if (std::isnan(load) || load >= 1) {
    throw std::domain_error(fmt::format("no steady state: the load is {}, but must be below 1", load));
  }
}

std::string too_costly(std::string_view method, std::string_view element) {
  return fmt::format("The {} formula applies to {}, but is too costly at this size.", method, element);
}

}  // namespace queuegrid
