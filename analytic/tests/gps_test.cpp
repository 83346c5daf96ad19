#include "analytic/formulas/gps.hpp"

#include <array>

#include "analytic/formulas/gps_chain.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

GpsClasses paper_system(std::size_t row, double arrival_scv = 1, double service_scv = 1) {
  const std::array<std::array<double, 3>, 3> weights{
      {{1.0 / 3, 1.0 / 4, 5.0 / 12}, {1.0 / 2, 1.0 / 3, 1.0 / 6}, {1.0 / 7, 4.0 / 7, 2.0 / 7}}};
  return {{1.5, weights.at(row)[0], 0.211, arrival_scv, service_scv},
          {1, weights.at(row)[1], 0.211, arrival_scv, service_scv},
          {2, weights.at(row)[2], 0.211, arrival_scv, service_scv}};
}

TEST(GpsHeavyTraffic, GivesAllSixtyEntriesOfTablesOneAndTwo) {
  // Ghazali and Ben Tahar: E[W], E[Z1], E[Z2] and E[Z3], printed to three decimals.
  const std::vector<std::pair<double, double>> scvs{
      {1, 1}, {0.5, 0.5}, {0.5, 0.25}, {1.0 / 3, 1.0 / 7}, {0.2, 0.25}};
  const std::vector<std::vector<double>> rows{
      {3.767, 6.040, 5.369, 6.443}, {3.767, 2.975, 2.975, 11.902}, {3.767, 9.738, 1.623, 6.492},
      {1.883, 3.020, 2.685, 3.222}, {1.883, 1.488, 1.488, 5.951},  {1.883, 4.869, 0.811, 3.246},
      {1.413, 2.265, 2.013, 2.416}, {1.413, 1.116, 1.116, 4.463},  {1.413, 3.652, 0.609, 2.434},
      {0.897, 1.438, 1.278, 1.534}, {0.897, 0.708, 0.708, 2.834},  {0.897, 2.319, 0.386, 1.546},
      {0.848, 1.359, 1.208, 1.450}, {0.848, 0.669, 0.669, 2.678},  {0.848, 2.191, 0.365, 1.461}};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    GpsMeans means = gps_heavy_traffic(paper_system(row % 3, scvs[row / 3].first, scvs[row / 3].second));
    means.jobs.insert(means.jobs.begin(), means.workload);
    EXPECT_THAT(means.jobs, Pointwise(DoubleNear(0.0005), rows[row])) << "row " << row;
  }
}

TEST(WeightedPps, WithEqualWeightsIsProcessorSharing) {
  // Each class then has load / (1 - total load) jobs, whatever the means.
  EXPECT_THAT(weighted_pps_jobs({{0.1, 2, 3}, {1, 2, 0.5}}), Pointwise(DoubleNear(1e-13), {1.5, 2.5}));
}

TEST(WeightedPps, WithAHugeWeightIsPreemptivePriority) {
  // The top class is M/M/1 alone; the other has the rest of the workload 0.3 * 3 + 0.5 * 0.5 over 0.2.
  EXPECT_THAT(weighted_pps_jobs({{0.1, 1, 3}, {1, 1e12, 0.5}}),
              Pointwise(DoubleNear(1e-9), {(5.75 - 0.5) / 3, 1.0}));
}

TEST(GpsChain, WithAHugeWeightIsPreemptivePriority) {
  EXPECT_THAT(solve_gps_chain({{0.1, 1, 3}, {1, 1e12, 0.5}}).value().jobs,
              Pointwise(DoubleNear(1e-4), {1.75, 1.0}));
}

TEST(GpsChain, SplitsSymmetricClassesEvenly) {
  EXPECT_THAT(solve_gps_chain(GpsClasses(4, {0.15, 1, 1})).value().jobs,
              testing::Each(DoubleNear(1.5 / 4, 1e-5)));
}

TEST(GpsChain, MatchesAnIndependentSolutionOfTableOneRowTwo) {
  EXPECT_THAT(solve_gps_chain(paper_system(1)).value().jobs,
              Pointwise(DoubleNear(2e-4), {1.088682, 0.86779, 16.84545}));
}

TEST(GpsChain, DeclinesAChainThatIsTooLarge) {
  EXPECT_FALSE(solve_gps_chain(GpsClasses(6, {0.16, 1, 1})));
}

TEST(GpsMeanField, SolvesTwoEqualClassesByHand) {
  // u = 0.375 / (1 - u/2) gives u = 1/2.
  EXPECT_THAT(gps_mean_field_jobs(GpsClasses(2, {0.375, 7, 1})), testing::Each(DoubleNear(1, 1e-9)));
}

TEST(Anchoring, ChangesNothingForExponentialLaws) {
  EXPECT_THAT(anchor_weighted_pps(paper_system(1)).jobs,
              Pointwise(DoubleNear(1e-9), {3.42077599937, 3.26397579933, 12.1172283993}));
}

TEST(Anchoring, IsWithinItsStatedErrorOfAnIndependentSimulationOfTableTwo) {
  const GpsMeans means = anchor_gps(paper_system(1, 0.5, 0.5), {1.088682, 0.86779, 16.84545});
  EXPECT_THAT(means.jobs,
              ElementsAre(close_to(0.736296, 0.06), close_to(0.605283, 0.06), close_to(8.72016, 0.06)));
  EXPECT_THAT(means.workload, close_to(2.02513, 0.06));
}

}  // namespace
}  // namespace queuegrid
