// The list of the predictors of one queue.

#include <array>

#include "analytic/predictors/predictor.hpp"

// A row names the constant NAME_predictor of a file in this folder. They run in this order.
// two_moment fills in where none above it gave a response time, so it is shown beside those below it.
// clang-format off
#define QUEUEGRID_PREDICTORS(ROW) \
  ROW(flow_balance) \
  ROW(erlang_c) \
  ROW(erlang_loss) \
  ROW(single_server) \
  ROW(processor_sharing) \
  ROW(batches) \
  ROW(head_of_line) \
  ROW(priorities) \
  ROW(gamma_arrivals) \
  ROW(two_moment) \
  ROW(fixed_work) \
  ROW(phase_arrivals) \
  ROW(fitted_tails)
// clang-format on

namespace queuegrid {

#define QUEUEGRID_DECLARE(name) extern const Predictor name##_predictor;
QUEUEGRID_PREDICTORS(QUEUEGRID_DECLARE)
#undef QUEUEGRID_DECLARE

void run_predictors(const Queue& queue, Answers& answers) {
#define QUEUEGRID_ADDRESS(name) &name##_predictor,
  constexpr std::array all{QUEUEGRID_PREDICTORS(QUEUEGRID_ADDRESS)};
#undef QUEUEGRID_ADDRESS
  for (const Predictor* predictor : all) {
    predictor->run(queue, answers);
  }
}

}  // namespace queuegrid
