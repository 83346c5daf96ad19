#include "analytic/formulas/phase_waits.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "analytic/numerics/fluid_passage.hpp"
#include "analytic/numerics/matrix_tail.hpp"

namespace queuegrid {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

constexpr double negligible_share = 1e-22;

/// Follows the job through the steps of a Poisson clock that is as fast as any change (uniformization).
TimeTails follow_job(MatrixXd found, double immediate, const EventRates& departures, const BusyServers& own) {
  const double step_rate = -VectorXd(departures.silent.diagonal()).minCoeff();
  const SparseRates stay = sparse_identity(found.cols()) + departures.silent / step_rate;
  const SparseRates move = departures.event / step_rate;
  const MatrixXd serve =
      MatrixXd::Identity(own.silent.rows(), own.silent.cols()) + MatrixXd(own.silent) / step_rate;
  const RowVectorXd begin = MatrixXd(own.begin);
  RowVectorXd in_service = immediate * begin;
  std::vector<double> waiting;
  std::vector<double> present;
  for (Index rows = found.rows(); rows > 0 || in_service.sum() > negligible_share;) {
    waiting.push_back(found.topRows(rows).sum());
    present.push_back(waiting.back() + in_service.sum());
    in_service = in_service * serve;
    if (rows > 0) {
      found.conservativeResize(rows, Eigen::NoChange);
      const MatrixXd moved = found * move;
      found = MatrixXd(found * stay);
      found.topRows(rows - 1) += moved.bottomRows(rows - 1);
      in_service += moved.row(0).sum() * begin;
    }
    while (rows > 0 && found.row(rows - 1).sum() < negligible_share) {
      --rows;
    }
  }
  return {stepped_tail(std::move(waiting), 0, step_rate), stepped_tail(std::move(present), 0, step_rate)};
}

}  // namespace

PhaseWait wait_in_finite_room(const MatrixXd& found, double immediate, const EventRates& departures,
                              const BusyServers& own) {
  // By the servers' phase: the first two moments of the time until one more departure than before.
  const MatrixXd stays = inverse_of(-MatrixXd(departures.silent));
  VectorXd first = VectorXd::Zero(found.cols());
  VectorXd second = first;
  PhaseWait wait;
  double square = 0;
  double rows = 0;     // that matter
  double longest = 0;  // of their mean waits
  for (Index row = 0; row < found.rows(); ++row) {
    first = stays * VectorXd(VectorXd(departures.event * first).array() + 1);
    second = stays * VectorXd(VectorXd(departures.event * second) + 2 * first);
    wait.mean += found.row(row).dot(first);
    square += found.row(row).dot(second);
    if (found.row(row).sum() >= negligible_share) {
      rows = static_cast<double>(row + 1);
      longest = first.maxCoeff();
    }
  }
  wait.variance = std::max(0.0, square - wait.mean * wait.mean);
  const double step_rate = -VectorXd(departures.silent.diagonal()).minCoeff();
  const double steps = step_rate * (longest - 50 / VectorXd(own.silent.diagonal()).maxCoeff());
  if (steps > 5e6 || (step_rate * longest + 100) * rows * static_cast<double>(found.cols()) > 3e8) {
    return wait;
  }
  // Most callers never ask for a percentile, so the job is followed on the first call.
  const auto tails = std::make_shared<TimeTails>();
  const auto follow = std::make_shared<const std::function<TimeTails()>>(
      [=] { return follow_job(found, immediate, departures, own); });
  for (Tail TimeTails::*which : {&TimeTails::waiting, &TimeTails::response}) {
    wait.tails.*which = [tails, follow, which](double time) {
      if (!tails->response) {
        *tails = (*follow)();
      }
      return ((*tails).*which)(time);
    };
  }
  return wait;
}

PhaseWait wait_in_unlimited_room(const WaitDensity& density, double immediate, const BusyServers& own) {
  const MatrixXd stays = inverse_of(-density.generator);
  const VectorXd ends = stays * density.exit;
  const VectorXd first = stays * ends;
  const double mean = density.start.dot(first);
  // The job's own service follows as further phases.
  const Index size = ends.size();
  const Index more = own.silent.rows();
  const RowVectorXd begin = MatrixXd(own.begin);
  MatrixXd generator = MatrixXd::Zero(size + more, size + more);
  generator.topLeftCorner(size, size) = density.generator;
  generator.topRightCorner(size, more) = density.exit * begin;
  generator.bottomRightCorner(more, more) = MatrixXd(own.silent);
  RowVectorXd start(size + more);
  start << density.start, immediate * begin;
  VectorXd end = VectorXd::Ones(size + more);
  end.head(size) = ends;
  return {.mean = mean,
          .variance = 2 * density.start.dot(VectorXd(stays * first)) - mean * mean,
          .tails = {matrix_tail(density.start, density.generator, ends), matrix_tail(start, generator, end)}};
}

}  // namespace queuegrid
