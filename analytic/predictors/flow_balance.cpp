#include <algorithm>

#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

/// With unlimited room all that arrives is served, whatever the laws and the discipline.
void predict_flow_balance(const Queue& queue, Answers& answers) {
  const auto figures_of = [&](const QueueClass& stream) {
    const double load = stream.arrival_rate * stream.service.mean / static_cast<double>(queue.cores);
    return Figures{.values = {{Quantity::throughput, stream.arrival_rate},
                              {Quantity::utilization, load},
                              {Quantity::blocking, 0}}};
  };
  Answer answer{.method = "flow-balance", .kind = Kind::exact, .all = figures_of(pooled(queue))};
  std::ranges::transform(queue.classes, std::back_inserter(answer.classes), figures_of);
  answers.list.push_back(std::move(answer));
}

}  // namespace

const Predictor flow_balance_predictor{
    .predict = predict_flow_balance,
    .understands = known_disciplines |
                   Features{Feature::other_discipline, Feature::several_cores, Feature::several_classes},
    .needs_work = false};

}  // namespace queuegrid
