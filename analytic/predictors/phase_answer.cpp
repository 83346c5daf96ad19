#include "analytic/predictors/phase_answer.hpp"

#include <algorithm>
#include <cmath>

namespace queuegrid {

void add_phase_answer(const std::string& method, const Queue& queue, const std::vector<PhaseStream>& streams,
                      Answers& answers) {
  const auto solution =
      solve_phase_queue({streams, queue.classes[0].service, queue.cores, queue.waiting_room});
  if (!solution) {
    answers.skip(queue, method);
    return;
  }
  const auto figures_of = [](const Queue& of, const PhaseStreamSolution& own) {
    Answer answer = with_common_wait({}, of, own.wait.mean, own.blocking);
    set_everywhere(answer, Quantity::immediate_service, own.immediate_service);
    set_variances(answer, of, own.wait.variance, std::nullopt);
    return answer.all;
  };
  Answer answer{.method = method, .kind = Kind::exact};
  const double rate = pooled(queue).arrival_rate;
  PhaseStreamSolution all;
  double accepted = 0;
  double square = 0;
  std::vector<TimeTails> tails;
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    const PhaseStreamSolution& own = solution->streams[std::min(k, streams.size() - 1)];
    answer.classes.push_back(figures_of(
        {.cores = queue.cores, .waiting_room = queue.waiting_room, .classes = {queue.classes[k]}}, own));
    tails.push_back(own.wait.tails);
    const double share = queue.classes[k].arrival_rate / rate;
    all.blocking += share * own.blocking;
    all.immediate_service += share * own.immediate_service;
    accepted += share * (1 - own.blocking);
    all.wait.mean += share * (1 - own.blocking) * own.wait.mean;
    square += share * (1 - own.blocking) * (own.wait.variance + own.wait.mean * own.wait.mean);
  }
  all.wait.mean /= accepted;
  all.wait.variance = square / accepted - all.wait.mean * all.wait.mean;
  answer.all = figures_of(queue, all);
  answer.all.values[Quantity::waiting_jobs_variance] = solution->waiting_jobs_variance;
  answer.all.states = solution->states;
  if (!tails[0].response) {
    answers.skip(queue, method + " percentile");
  }
  if (streams.size() == 1) {
    set_tails(answer, tails[0].response, tails[0].waiting);
  } else {
    set_class_tails(answer, queue, tails);
  }
  answers.list.push_back(std::move(answer));
}

}  // namespace queuegrid
