#include "analytic/formulas/shared_server.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

SharedServerTimes shared_server_times(double arrival_rate, double service_rate) {
  require_finite_positive("arrival_rate", arrival_rate);
  require_finite_positive("service_rate", service_rate);
  const double load = arrival_rate / service_rate;
  require_load_below_one(load);
  // The integral mixes exponential tails over an angle from 0 to pi. The trapezoid rule in the angle's
  // log-odds gives a finite mixture, whose weights sum to 1 within 1e-10.
  constexpr double step = 0.04;
  const double root = std::sqrt(load);
  auto mixture = std::make_shared<std::vector<std::pair<double, double>>>();
  for (int point = -450; point < 125; ++point) {
    const double part = 1 / (1 + std::exp(-point * step));
    const double angle = std::numbers::pi * part;
    const double rate = std::pow(1 - root, 2) + 4 * root * std::pow(std::sin(angle / 2), 2);
    const double slope = 1 / std::tan(angle);
    const double exponent = (2 * std::atan2(std::sin(angle), std::cos(angle) - root) - angle) * slope;
    const double density = 2 * (1 - load) * std::sin(angle) / (rate * rate) *
                           std::exp(exponent - std::max(0.0, std::numbers::pi * slope)) /
                           (1 + std::exp(-std::numbers::pi * std::abs(slope)));
    if (density > 0) {
      mixture->emplace_back(step * angle * (1 - part) * density, rate * service_rate);
    }
  }
  return {.response =
              [mixture](double time) {
                double total = 0;
                for (const auto& [weight, rate] : *mixture) {
                  total += weight * std::exp(-rate * time);
                }
                return total;
              },
          .response_variance = (2 + load) / (2 - load) / std::pow(service_rate - arrival_rate, 2)};
}

}  // namespace queuegrid
