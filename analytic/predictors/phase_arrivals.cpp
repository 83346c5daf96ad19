// MAP/PH/c: arrivals that are mmpp, Erlang or hyperexponential, and work that has phases too.

#include <algorithm>
#include <memory>

#include "analytic/predictors/phase_answer.hpp"

namespace queuegrid {
namespace {

/// Empty if the arrivals have no phases.
std::vector<PhaseStream> streams_of(const Queue& queue) {
  const QueueClass pool = pooled(queue);
  std::vector<PhaseStream> streams;
  if (queue.gamma_gaps) {
    streams.push_back({{LawKind::gamma, 1 / pool.arrival_rate, pool.arrival_scv}});
  }
  for (std::size_t k = 0; !queue.gamma_gaps && k < queue.classes.size(); ++k) {
    streams.push_back(queue.classes[k].from_source.value_or(PhaseStream{{LawKind::deterministic, 1, 0}}));
  }
  return std::ranges::all_of(streams, has_phases, &PhaseStream::gaps) ? streams : std::vector<PhaseStream>{};
}

void predict_phase_arrivals(const Queue& queue, Answers& answers) {
  const QueueClass pool = pooled(queue);
  const std::vector<PhaseStream> streams = streams_of(queue);
  if (!serves_in_order(queue) || pool.poisson_batches || !has_common_service(queue) ||
      !has_phases(pool.service) || streams.empty()) {
    return;
  }
  if (std::ranges::find(answers.list, "gi-m-m", &Answer::method) == answers.list.end()) {
    add_phase_answer("map-ph", queue, streams, answers);
    return;
  }
  // That formula gives all but the states, which are seldom asked for.
  const PhaseQueue phases{streams, pool.service, queue.cores};
  const StateLaw states = [phases, known = std::make_shared<StateLaw>()](std::size_t jobs) {
    if (!*known) {
      const auto solution = solve_phase_queue(phases);
      *known = solution ? solution->states : [](std::size_t /*jobs*/) { return std::optional<double>(); };
    }
    return (*known)(jobs);
  };
  answers.list.push_back({.method = "map-ph", .kind = Kind::exact, .all = {.states = states}});
}

}  // namespace

extern const Predictor phase_arrivals_predictor{
    .predict = predict_phase_arrivals,
    .understands =
        known_disciplines | Features{Feature::several_cores, Feature::several_classes, Feature::finite_room}};

}  // namespace queuegrid
