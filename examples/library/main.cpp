// Calls a formula, then validates the scenario that the command line names.

#include <iomanip>
#include <iostream>
#include <vector>

#include "analytic/mmn.hpp"
#include "validation/compare.hpp"
#include "validation/output.hpp"
#include "validation/study.hpp"

int main(int count, char** words) {
  if (count != 2) {
    std::cerr << "usage: example SCENARIO\n";
    return 2;
  }
  const auto queue = queuegrid::solve_mmn({.arrival_rate = 20, .service_rate = 5, .servers = 5});
  std::cout << "By Erlang C: " << std::setprecision(4) << 1e3 * queue.response_time << " ms\n\n";

  std::vector outcomes{queuegrid::study(words[1], {.simulation = {.engine = queuegrid::Engine::direct}})};
  queuegrid::compare(outcomes);
  if (outcomes[0].status != queuegrid::Status::ok) {
    std::cerr << outcomes[0].reason << '\n';
    return 2;
  }
  std::cout << queuegrid::to_table(outcomes, false);
}
