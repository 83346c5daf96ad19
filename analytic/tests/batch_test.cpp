#include "analytic/formulas/batch_chain.hpp"
#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/ge_phase_type.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/formulas/single_server.hpp"
#include "analytic/numerics/law_integrals.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

const BatchQueue farm{.arrival_rate = 8, .alpha = 0.5, .servers = 10, .waiting_room = 10};

BatchQueue with_service(BatchQueue queue, const Law& service) {
  queue.service = service;
  return queue;
}

TEST(GeExponential, MatchesThreeStatesSolvedByHand) {
  // Batches at rate 1, half of them single: the weights are 1, 1 and 3/2; a task is lost with 9/14.
  const auto solution = solve_ge_exponential({.arrival_rate = 2, .alpha = 0.5, .waiting_room = 1}).value();
  EXPECT_NEAR(solution.full, 3.0 / 7, 1e-15);
  EXPECT_NEAR(solution.means.blocking, 9.0 / 14, 1e-15);
  EXPECT_NEAR(solution.means.immediate_service, 1.0 / 7, 1e-15);
}

TEST(GeExponential, TailsEqualErlangCsWithPoissonArrivalsAndNoLimit) {
  for (const std::size_t servers : {1, 4, 2000}) {
    const BatchQueue queue{.arrival_rate = 0.97 * static_cast<double>(servers), .servers = servers};
    const auto times = ge_exponential_times(queue, solve_ge_exponential(queue).value());
    const MmnSolution mmn = solve_mmn({queue.arrival_rate, 1, servers});
    EXPECT_THAT(times.response_variance, close_to(mmn.response_time_variance, 1e-10));
    for (const double time : {0.0, 0.1, 3.0, 20.0}) {
      EXPECT_THAT(times.response(time), close_to(response_tail(mmn, time), 1e-9));
      EXPECT_NEAR(times.waiting(time), waiting_tail(mmn, time), 1e-10);
    }
  }
}

TEST(GePhaseType, EqualsPollaczekKhinchineOnOneServer) {
  for (const Law& law : {Law{LawKind::erlang, 2, 0.25}, Law{LawKind::hyperexponential, 2, 5}}) {
    const auto chain = solve_ge_phase_type({.arrival_rate = 0.4, .alpha = 0.3, .service = law}).value();
    const auto formula = pollaczek_khinchine({0.4, 0.3, 2, moment(law, 2), moment(law, 3)});
    EXPECT_THAT(chain.means.waiting_time, close_to(formula.waiting_time, 1e-9));
  }
}

TEST(GePhaseType, MatchesAnIndependentSparseSolution) {
  const auto solution = solve_ge_phase_type(with_service(farm, {LawKind::gamma, 1, 0.5})).value();
  EXPECT_NEAR(solution.means.jobs, 9.345603073, 1e-9);
  EXPECT_NEAR(solution.means.blocking, 0.04619590955, 1e-11);
}

TEST(GePhaseType, DeclinesAChainThatIsTooLarge) {
  EXPECT_FALSE(solve_ge_phase_type({800, 0.5, {LawKind::erlang, 1, 0.1}, 1000, 10}));
}

TEST(Rescaled, IsExactForExponentialServiceAndForErlangLoss) {
  EXPECT_NEAR(rescale_ge_exponential(farm).value().blocking, 0.0487237916517, 1e-12);
  EXPECT_NEAR(rescale_ge_exponential({8, 1, {LawKind::lognormal, 1, 4}, 10, 0}).value().blocking,
              erlang_loss(8, 10).blocking, 1e-14);
}

TEST(BatchChain, GivesTheKnownBiasedBlocking) {
  EXPECT_NEAR(solve_batch_chain(farm).value().means.blocking, 0.0179, 5e-5);
}

TEST(BatchChain, IsExactForOneExponentialServerWithoutRoom) {
  const BatchQueue queue{.arrival_rate = 3, .waiting_room = 0};
  EXPECT_NEAR(solve_batch_chain(queue).value().means.blocking, 0.75, 1e-14);
}

TEST(BatchChain, StaysFiniteAtTheExtremes) {
  for (const BatchQueue& queue : {BatchQueue{1e-6, 0.5, {}, 10, 10}, BatchQueue{4950, 0.2, {}, 5000, 500},
                                  BatchQueue{1e4, 0.5, {LawKind::deterministic, 1, 0}, 1, 500}}) {
    // Almost empty, almost all servers busy, almost full: the exact count is a guide to the chain's.
    EXPECT_THAT(solve_batch_chain(queue).value().means.jobs,
                close_to(solve_ge_exponential(queue).value().means.jobs, 0.05));
  }
}

TEST(BatchChain, PublishedReadOutHasTheErrorsWorkedOutForIt) {
  const auto paper = read_out_as_published(farm, solve_ge_exponential(farm).value());
  EXPECT_NEAR(paper.response_time, 1.188, 5e-4);
  EXPECT_NEAR(paper.waiting_time, 0.432, 5e-4);
  EXPECT_NEAR(paper.immediate_service, 0.574, 5e-4);
  EXPECT_NEAR(paper.blocking, 0.0217, 5e-5);
}

TEST(BatchChain, PublishedVarianceIsRightForPoissonArrivalsWithoutLoss) {
  const BatchQueue queue{.arrival_rate = 8, .servers = 10, .waiting_room = 400};
  EXPECT_THAT(read_out_as_published(queue, solve_ge_exponential(queue).value()).response_time_variance,
              close_to(solve_mmn({8, 1, 10}).response_time_variance, 1e-10));
}

TEST(LawIntegrals, QuadratureMatchesClosedForms) {
  EXPECT_NEAR(interruption_probability({LawKind::weibull, 2, 1}, 3), 6.0 / 7, 1e-11);
  EXPECT_NEAR(interruption_probability({LawKind::uniform, 1, 1.0 / 3}, 3), 1 - (1 - std::exp(-6.0)) / 6,
              1e-11);
  // For a small rate s it is s E[X] - s^2 E[X^2] / 2, to within s^3 E[X^3] / 6.
  for (const LawKind kind : {LawKind::lognormal, LawKind::pareto, LawKind::gamma}) {
    EXPECT_NEAR(interruption_probability({kind, 1, 0.2}, 1e-3), 1e-3 - 0.6e-6, 6e-10);
  }
}

TEST(LawIntegrals, MeanMinimumIsAHalfForEveryExponentialFamily) {
  for (const LawKind kind : {LawKind::gamma, LawKind::weibull, LawKind::hyperexponential, LawKind::ge}) {
    EXPECT_NEAR(mean_minimum_ratio({kind, 3, 1}), 0.5, 1e-12);
  }
  EXPECT_NEAR(mean_minimum_ratio(empirical_law({1, 3})), 0.75, 1e-15);  // (1 + 1 + 1 + 3) / 4 over 2
}

}  // namespace
}  // namespace queuegrid
