#include "analytic/formulas/mmn.hpp"

#include "analytic/formulas/single_server.hpp"
#include "analytic/formulas/two_moment.hpp"
#include "analytic/numerics/tail.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

TEST(Mmn, MatchesTwoServerChainSolvedByHand) {
  // The balance equations give p0 = 1/7, p1 = 3/14, p3 = 27/224 and 27/14 jobs waiting.
  const MmnSolution solution = solve_mmn({1.5, 1, 2});
  EXPECT_NEAR(state_probability(solution, 0), 1.0 / 7, 1e-15);
  EXPECT_NEAR(state_probability(solution, 1), 3.0 / 14, 1e-15);
  EXPECT_NEAR(state_probability(solution, 3), 27.0 / 224, 1e-15);
  EXPECT_NEAR(solution.waiting_time, 9.0 / 7, 1e-14);
}

TEST(Mmn, StatesOfTenThousandServersSumToOneAndToTheMean) {
  for (const double load : {10.0, 9900.0, 9999.0}) {
    const MmnSolution solution = solve_mmn({load, 1, 10'000});
    double mass = 0;
    double mean = 0;
    for (std::size_t jobs = 0; jobs < 400'000; ++jobs) {
      mass += state_probability(solution, jobs);
      mean += static_cast<double>(jobs) * state_probability(solution, jobs);
    }
    EXPECT_NEAR(mass, 1, 1e-9);  // logarithms near 1e5 keep 11 digits
    EXPECT_THAT(mean, close_to(solution.jobs, 1e-9));
  }
}

TEST(Mmn, ResponseTailIsSmoothWhereThePublishedFormIsZeroOverZero) {
  // At n - 1 = a = 3, C = 27/53 and the tail is e^-y (1 + C y).
  for (const double offset : {0.0, 1e-15, -1e-15, 1e-12}) {
    EXPECT_NEAR(response_tail(solve_mmn({3 + offset, 1, 4}), 0.7), std::exp(-0.7) * (1 + 0.7 * 27 / 53),
                1e-12);
  }
}

TEST(Mmn, MisprintsGiveTheValuesWorkedOutForThem) {
  const MmnSolution solution = solve_mmn({8, 1, 10});
  EXPECT_NEAR(printed_waiting_jobs(solution), 0.0356, 5e-5);
  EXPECT_NEAR(printed_waiting_tail(solution, 0.5), 0.0029, 5e-5);
}

TEST(Mmn, PercentilesOfOneServerAreThoseOfAnExponential) {
  const MmnSolution solution = solve_mmn({0.4, 1, 1});
  EXPECT_NEAR(tail_inverse([&](double x) { return response_tail(solution, x); }, 0.01, 1),
              std::log(100) / 0.6, 1e-10);
  EXPECT_EQ(tail_inverse([&](double x) { return waiting_tail(solution, x); }, 0.5, 1), 0);
}

TEST(Mmn, RefusesWhatIsOutsideItsDomain) {
  for (const MmnQueue& queue :
       {MmnQueue{2, 1, 2}, MmnQueue{NAN, 1, 2}, MmnQueue{1, -1, 2}, MmnQueue{1, 2, 0}}) {
    EXPECT_NE(refusal<std::domain_error>([&] { return solve_mmn(queue); }), "accepted");
  }
}

TEST(ErlangLoss, MatchesTheSumByHand) {
  EXPECT_NEAR(erlang_loss(2, 3).blocking, (8.0 / 6) / (1 + 2 + 2 + 8.0 / 6), 1e-15);
}

TEST(PollaczekKhinchine, GivesTheMd1Textbook) {
  // W = rho / (2 (1 - rho)) and E[W^2] = 2 W^2 + rho / (3 (1 - rho)), at rho = 1/2.
  const auto solution = pollaczek_khinchine({0.5, 1, 1, 1, 1});
  EXPECT_NEAR(solution.waiting_time, 0.5, 1e-15);
  EXPECT_NEAR(solution.waiting_time_variance, 0.25 + 1.0 / 3, 1e-15);
}

TEST(PollaczekKhinchine, GivesTheExponentialResponseOfGeometricBatches) {
  // In GE/M/1 the response time is exponential with rate alpha (mu - lambda) = 0.1.
  const auto solution = pollaczek_khinchine({0.6, 0.25, 1, 2, 6});
  EXPECT_NEAR(solution.waiting_time + 1, 10, 1e-13);
  EXPECT_NEAR(solution.waiting_time_variance + 1, 100, 1e-12);
}

TEST(TwoMoment, IsCloseToTheExactDm1Wait) {
  // At load 0.8 the root of x = exp(-(1 - x) / 0.8) is 0.62863, and the wait is x / (1 - x).
  const auto means = approximate_general_queue({.arrival_rate = 0.8, .arrival_scv = 0});
  EXPECT_THAT(means.value_or(GeneralQueueMeans{}).waiting_time, close_to(0.62863 / 0.37137, 0.01));
}

TEST(TwoMoment, LosesTheExcessOfAnOverloadedRegularStream) {
  const auto means = approximate_general_queue({4, 0, {LawKind::deterministic, 1, 0}, 2, 3});
  EXPECT_NEAR(means.value_or(GeneralQueueMeans{}).blocking, 0.5, 1e-6);
}

}  // namespace
}  // namespace queuegrid
