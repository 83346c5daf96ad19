#include "analytic/formulas/farm.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/formulas/renewal.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

TEST(GammaArrivals, AtScv1AreErlangC) {
  // At load 0.5 on an even number of servers, one term is 0/0.
  for (const std::size_t servers : {1, 2, 7, 10, 500, 5000}) {
    for (const double load : {0.5, 0.9, 0.999}) {
      const double rate = load * static_cast<double>(servers);
      const RenewalWait wait = solve_gamma_arrivals({rate, 1, 1, servers});
      EXPECT_THAT(wait.probability, close_to(solve_mmn({rate, 1, servers}).wait_probability, 1e-8))
          << servers << " " << load;
      EXPECT_THAT(wait.rate, close_to(static_cast<double>(servers) - rate, 1e-10));
    }
  }
}

TEST(GammaArrivals, AtScv0AreDm1) {
  const double waits = solve_gamma_arrivals({0.5, 0, 1, 1}).probability;
  EXPECT_NEAR(waits, 0.20318787, 1e-8);  // the root of s = exp(-2 (1 - s))
  EXPECT_THROW(static_cast<void>(solve_gamma_arrivals({1, 0, 1, 1})), std::domain_error);
}

TEST(Farm, TheMeanFieldOfSingleServersIsDoublyExponential) {
  for (const double load : {0.01, 0.5, 0.99}) {
    double wait = 0;
    for (int jobs = 2; jobs < 30; ++jobs) {
      wait += std::pow(load, (std::pow(3, jobs) - 1) / 2 - 1);
    }
    EXPECT_THAT(power_of_d_wait({1000, 1, load}, 3), close_to(wait, 1e-9));
  }
  EXPECT_LT(power_of_d_wait({1000, 2000, 0.3}, 2), 1e-100);
}

TEST(Farm, OneQueueIsMmn) {
  EXPECT_THAT(shortest_queue_wait({1, 2, 0.75}), close_to(9.0 / 7, 1e-12));
  EXPECT_THAT(idle_queue_wait({1, 2, 0.75}), close_to(9.0 / 7, 1e-12));
}

}  // namespace
}  // namespace queuegrid
