#include "sim/balancers/network.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

TEST(LeakyRectifier, IsTheIdentityAboveZeroAndHasItsSlopeBelow) {
  EXPECT_DOUBLE_EQ(leaky_rectifier(3, 0.1), 3);
  EXPECT_NEAR(leaky_rectifier(-3, 0.1), -0.3, 1e-15);
  EXPECT_DOUBLE_EQ(leaky_rectifier(-3, -1), 3);
}

TEST(Network, ItsGradientsMatchFiniteDifferences) {
  Stream shares(draw_shares({1, 0, "test"}));
  for (const double slope : {0.0, 0.01, 0.5, 1.0, -1.0, 3.0}) {
    Network network(4, slope, shares);
    for (double& parameter : network.parameters()) {
      parameter = 2 * shares.next() - 1;
    }
    const Eigen::VectorXd input = Eigen::Vector4d(0.7, -1.3, 0, 1);
    const Eigen::VectorXd gradient = network.gradient(input, 0.4);
    ASSERT_GT(gradient.norm(), 0.01);
    for (Eigen::Index index = 0; index < gradient.size(); ++index) {
      const auto loss_at = [&](double step) {
        Network moved = network;
        moved.parameters()[index] += step;
        return std::pow(moved.output(input) - 0.4, 2) / 2;
      };
      // Between two kinks the loss is quadratic, so a central difference has only rounding errors.
      EXPECT_NEAR(gradient[index], (loss_at(1e-6) - loss_at(-1e-6)) / 2e-6, 1e-6) << slope << " " << index;
    }
  }
}

}  // namespace
}  // namespace queuegrid
