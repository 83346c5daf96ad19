#include <Eigen/LU>

#include "analytic/formulas/scheduler.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

/// The node's chain has the requests as its level and the updates as its phase, cut at `phases`. Neuts's
/// matrix R gives level n + 1 from level n.
double matrix_geometric_response_time(const SchedulerNode& node, int phases) {
  using Matrix = Eigen::MatrixXd;
  const Matrix identity = Matrix::Identity(phases, phases);
  Matrix updates = Matrix::Zero(phases, phases);
  for (int phase = 0; phase + 1 < phases; ++phase) {
    updates(phase, phase + 1) = node.update_rate;
    updates(phase + 1, phase) = node.update_service_rate;
  }
  updates.diagonal() = -updates.rowwise().sum().eval();
  const Matrix up = node.request_rate * identity;
  Matrix down = Matrix::Zero(phases, phases);
  down(0, 0) = node.request_service_rate;
  // A request ends only in phase 0, so every first passage down a level lands there.
  Matrix passage = Matrix::Zero(phases, phases);
  passage.col(0).setOnes();
  const Matrix rate = -up * (updates - up - down + up * passage).inverse();
  EXPECT_LT((up + rate * (updates - up - down) + rate * rate * down).norm(), 1e-10);
  const Matrix sums = (identity - rate).inverse();
  Matrix balance = updates - up + rate * down;
  balance.col(0) = sums.rowwise().sum();
  const Eigen::RowVectorXd empty = balance.inverse().row(0);
  return (empty * rate * sums * sums).sum() / node.request_rate;
}

TEST(SchedulerNode, Equation4MatchesTheMatrixGeometricSolution) {
  for (const double requests : {0.05, 0.3, 0.55}) {
    for (const double updates : {0.01, 0.2, 0.4}) {
      for (const double ratio : {0.5, 1.0, 40.0}) {
        const SchedulerNode node{requests, 1, updates * ratio, ratio};
        // The cut leaves out 0.4^32 of the updates' law.
        EXPECT_THAT(node_response_time(node).value(),
                    close_to(matrix_geometric_response_time(node, 32), 1e-9));
      }
    }
  }
  EXPECT_EQ(node_response_time({0.6, 1, 0.4, 1}), std::nullopt);
}

TEST(Tier, TheClosedFormsMatchAWalkOverTheGraph) {
  for (const Topology topology : {Topology::ring, Topology::chordal, Topology::complete}) {
    for (std::size_t nodes = 2; nodes <= 64; nodes += topology == Topology::chordal ? 2 : 1) {
      const Tier tier{.structure = Structure::partial_table, .topology = topology, .nodes = nodes};
      EXPECT_THAT(solve_tier({tier, 1, 1, std::vector(nodes, 1e9)}, Rates::flow_conserving).visits,
                  close_to(levels_of(tier)[0].visits, 1e-12));
    }
  }
}

TEST(Tier, Equation18FallsShortOfTheRealLimit) {
  const TierLoad load{{.structure = Structure::hierarchical,
                       .nodes = 341,
                       .fanout = {4, 4, 4, 4},
                       .virtual_servers = 4096,
                       .update_rate = 5},
                      1,
                      50,
                      std::vector(341, 4e9)};
  EXPECT_NEAR(printed_tree_limit(load), 25620, 0.5);  // both from docs/models/schedulers.md
  EXPECT_NEAR(solve_tier(load, Rates::flow_conserving).max_clients, 26042, 0.5);
}

TEST(Tier, ABinaryTreeHasTheRatesOfTheModelPage) {
  // 8 leaves and 1 request a second: 7/8 go above their leaf, and 3/4 and 1/2 further.
  const TierLoad load{
      {.structure = Structure::hierarchical, .nodes = 15, .fanout = {2, 2, 2}}, 1, 1, std::vector(15, 1e9)};
  EXPECT_THAT(solve_tier(load, Rates::flow_conserving).node_rates,
              ElementsAre(1.0 / 8, 7.0 / 32, 3.0 / 8, 0.5));
  EXPECT_THAT(solve_tier(load, Rates::published).node_rates, ElementsAre(1.0 / 8, 1.0 / 8, 1.0 / 4, 0.5));
}

}  // namespace
}  // namespace queuegrid
