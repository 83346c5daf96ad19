// The list of the predictors of one queue.

#include <array>

#include "analytic/predictors/predictor.hpp"

// A row names the constant NAME_predictor of a file in this folder. They run in this order, and the last
// fills in where no other gave a response time.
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
  ROW(two_moment)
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
