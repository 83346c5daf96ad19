#include "analytic/formulas/ge_phase_type.hpp"

#include <stdexcept>

#include "analytic/formulas/phase_queue.hpp"

namespace queuegrid {

bool is_phase_type(const Law& law) {
  return has_phases(law) &&
         (law.kind == LawKind::gamma || law.kind == LawKind::erlang || law.kind == LawKind::hyperexponential);
}

std::optional<BatchSolution> solve_ge_phase_type(const BatchQueue& queue) {
  check_domain(queue);
  if (!is_phase_type(queue.service)) {
    throw std::domain_error("the service law is neither Erlang nor hyperexponential");
  }
  const Law gaps{LawKind::ge, 1 / queue.arrival_rate, 2 / queue.alpha - 1};
  const auto solved = solve_phase_queue({{{gaps}}, queue.service, queue.servers, queue.waiting_room});
  if (!solved) {
    return std::nullopt;
  }
  constexpr std::size_t most_listed = 1'000'000;
  std::vector<double> present;
  while (present.size() <= queue.servers + queue.waiting_room.value_or(0) ||
         (!queue.waiting_room && present.back() > 1e-18)) {
    present.push_back(solved->states(present.size()).value_or(0));
    if (present.size() > most_listed) {
      return std::nullopt;
    }
  }
  BatchSolution solution = read_out(queue, std::move(present));
  if (!queue.waiting_room) {
    solution.full = solution.means.blocking = 0;
  }
  return solution;
}

}  // namespace queuegrid
