#include <random>

#include "analytic/formulas/fluid_tandem.hpp"
#include "analytic/formulas/offloading.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

const GilbertElliott on_off{.rate = 10, .recovers = 2, .fails = 1};
const ModulatedRate on_off_chain = modulate({0, 10}, {{-2, 2}, {1, -1}});
const ModulatedRate four_states = modulate(
    {0, 1, 4, 9}, {{-1, 0.7, 0.3, 0}, {0.2, -0.9, 0.5, 0.2}, {0.1, 0.6, -1.2, 0.5}, {0.3, 0, 0.5, -0.8}});

TEST(FluidQueue, DoublingAndClosedFormMatchTheOnOffQueueByHand) {
  // The decay is 2/2 - 1/8, and P(X > 0) is (1/3) (10/8).
  for (const FluidQueueSolution& queue :
       {solve_fluid_queue(on_off_chain, 2), solve_gilbert_elliott(on_off, 2)}) {
    EXPECT_NEAR(queue.mean, 10.0 / 21, 1e-14);
    EXPECT_NEAR(queue.output_scv, 5.0 / 3, 1e-14);
    EXPECT_NEAR(queue.emptying[1], 7, 1e-13);
    EXPECT_NEAR(queue.tail(8), 5.0 / 12 * std::exp(-7), 1e-16);
    EXPECT_NEAR(buffer_size(queue, 1e-9), std::log(5e9 / 12) / 0.875, 1e-10);
    EXPECT_EQ(buffer_size(queue, 0.5), 0);
  }
}

TEST(FluidQueue, DoublingMatchesTheSpectralSolutionOnRandomChains) {
  std::mt19937_64 bits(1);
  std::exponential_distribution<double> draw;
  for (std::size_t states = 2; states <= 25; ++states) {
    std::vector<double> rates(states);
    Generator generator(states, std::vector<double>(states));
    for (std::size_t from = 0; from < states; ++from) {
      rates[from] = from == 0 ? 0 : 1e7 * draw(bits);
      for (const std::size_t to :
           {(from + 1) % states, bits() % states}) {  // mostly a cycle, so modes are complex
        const double flow = draw(bits);
        generator[from][to] += flow;
        generator[from][from] -= flow;
      }
    }
    const ModulatedRate chain = modulate(rates, generator);
    EXPECT_THAT(solve_fluid_queue(chain, 0.8 * chain.mean_rate).mean,
                close_to(spectral_mean_backlog(chain, 0.8 * chain.mean_rate), 1e-8));
  }
}

TEST(FluidQueue, RefusesAnInputAtTheMeanRate) {
  EXPECT_THAT(
      refusal<std::domain_error>([] { return solve_fluid_queue(on_off_chain, on_off_chain.mean_rate); }),
      HasSubstr("no steady state"));
}

TEST(Offloading, TheKernelMatchesAnIndependentSimulation) {
  // That simulation found 0.292 of the stays emptying, after 0.582 s on average, and a mean stay of 0.593 s.
  const KernelRow ever = offloaded_kernel(four_states, 2, 2, INFINITY);
  EXPECT_NEAR(ever.emptied, 0.292, 0.003);
  EXPECT_NEAR(ever.mean_stay, 0.593, 0.003);
  EXPECT_NEAR(ever.emptied + ever.jumped[0] + ever.jumped[1] + ever.jumped[3], 1, 1e-13);
  EXPECT_NEAR(ever.emptied / ever.mean_stay, solve_fluid_queue(four_states, 2).emptying[2], 1e-13);
  double mean_time = 0;
  for (int step = 0; step < 1000; ++step) {
    mean_time += 0.01 * (1 - offloaded_kernel(four_states, 2, 2, 0.01 * (step + 0.5)).emptied / ever.emptied);
  }
  EXPECT_NEAR(mean_time, 0.582, 0.003);
}

TEST(Offloading, PropositionOneKeepsTheMeanAndGivesItsClosedForm) {
  EXPECT_NEAR(offloaded_chain(four_states, 2).mean_rate, 2, 1e-13);
  EXPECT_NEAR(modulated_input_backlog(offloaded_chain(on_off_chain, 2), 3), 7.0 / 12, 1e-13);
  EXPECT_NEAR(gilbert_elliott_published_backlog(on_off, 2, 3), 7.0 / 12, 1e-15);
}

TEST(Offloading, TwoOnOffChainsAddUpToABinomialOne) {
  const ModulatedRate lumped = modulate({0, 10, 20}, {{-4, 4, 0}, {1, -3, 2}, {0, 2, -2}});
  EXPECT_THAT(modulated_input_backlog(superpose(on_off_chain, on_off_chain), 16),
              close_to(modulated_input_backlog(lumped, 16), 1e-12));
}

TEST(Tandem, MatchesTheSixtyDigitSeriesInAnyUnits) {
  EXPECT_THAT(tandem_backlog(on_off_chain, 2, 3).value().mean, close_to(0.50800895, 1e-7));
  EXPECT_THAT(tandem_backlog(on_off_chain, 2, 2.1).value().mean, close_to(2.37425673, 1e-7));
  EXPECT_THAT(tandem_backlog(modulate({0, 1e10}, {{-2e3, 2e3}, {1e3, -1e3}}), 2e9, 3e9).value().mean,
              close_to(0.50800895e6, 1e-7));
}

TEST(Tandem, IsZeroWithoutSlowOrFastStatesAndImpreciseNearSaturation) {
  EXPECT_EQ(tandem_backlog(on_off_chain, 2, 10).value().mean, 0);
  EXPECT_EQ(tandem_backlog(modulate({3, 5}, on_off_chain.generator), 2, 2).value().mean, 0);
  EXPECT_TRUE(tandem_backlog(on_off_chain, 2, 2.02).value().precise);
  EXPECT_FALSE(tandem_backlog(on_off_chain, 2, 2.002).value().precise);
}

}  // namespace
}  // namespace queuegrid
