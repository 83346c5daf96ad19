#include <cmath>

#include "analytic/formulas/renewal.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

void predict_gamma_arrivals(const Queue& queue, Answers& answers) {
  const QueueClass pool = pooled(queue);
  if (!queue.gamma_gaps || has_poisson_arrivals(queue) || !serves_in_order(queue) ||
      !has_common_service(queue) || !is_exponential(pool.service)) {
    return;
  }
  const double service_rate = 1 / pool.service.mean;
  const RenewalWait wait =
      solve_gamma_arrivals({pool.arrival_rate, pool.arrival_scv, service_rate, queue.cores});
  const double mean = wait.probability / wait.rate;
  Answer answer = with_common_wait({.method = "gi-m-m", .kind = Kind::exact}, queue, mean, 0);
  set_everywhere(answer, Quantity::immediate_service, 1 - wait.probability);
  set_variances(answer, queue, 2 * mean / wait.rate - mean * mean, std::nullopt);
  const auto response = [wait, service_rate](double time) {
    // The sum of two exponential times, written so that their rates may be equal.
    const double gap = std::abs(wait.rate - service_rate) * time;
    const double both = service_rate * time * std::exp(-std::min(wait.rate, service_rate) * time) *
                        (gap > 0 ? -std::expm1(-gap) / gap : 1);
    return std::exp(-service_rate * time) + wait.probability * both;
  };
  set_tails(answer, response, [wait](double time) { return wait.probability * std::exp(-wait.rate * time); });
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor gamma_arrivals_predictor{
    .predict = predict_gamma_arrivals,
    .understands = known_disciplines | Features{Feature::several_cores, Feature::several_classes}};

}  // namespace queuegrid
