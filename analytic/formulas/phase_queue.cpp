#include "analytic/formulas/phase_queue.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <stdexcept>

#include "analytic/formulas/batch_queue.hpp"
#include "analytic/formulas/phase_waits.hpp"
#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/fluid_passage.hpp"

namespace queuegrid {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

double rate_of(const PhaseStream& stream) {
  return static_cast<double>(stream.copies) * stream.share / stream.gaps.mean;
}

bool is_affordable(const PhaseQueue& queue) {
  double size = 1;
  for (const PhaseStream& stream : queue.streams) {
    size *= has_poisson_batches(stream.gaps) ? 1 : std::pow(count_phases(stream.gaps), stream.copies);
  }
  const double phases = count_phases(queue.service);
  // The Riccati equation of an unlimited room costs about as much as this many levels.
  const double more = queue.waiting_room ? static_cast<double>(*queue.waiting_room) : 100;
  double operations = 0;
  double entries = 0;
  for (std::size_t busy = 1; busy <= queue.servers && operations < 1e12; ++busy) {
    size *= (static_cast<double>(busy) + phases - 1) / static_cast<double>(busy);
    const double levels = busy == queue.servers ? more + 1 : 1;
    operations += levels * (size * size * size + 5000);
    entries += levels * size * size;
  }
  return operations <= 1.5e9 && entries <= 2e7;
}

/// All streams as one process, whose events are batches.
struct MergedStreams {
  SparseRates silent = SparseRates(1, 1);
  std::vector<SparseRates> events;  ///< by stream
  SparseRates event;                ///< their sum
  double alpha = 1;                 ///< the probability that a batch ends after a job

  explicit MergedStreams(const std::vector<PhaseStream>& streams) {
    for (const PhaseStream& stream : streams) {
      events.emplace_back(silent.rows(), silent.cols());
      if (has_poisson_batches(stream.gaps)) {
        alpha = ge_alpha(stream.gaps.scv);
        add_copy(event_rates({.mean = 1 / (alpha * rate_of(stream))}), 1);
        continue;
      }
      for (std::size_t copy = 0; copy < stream.copies; ++copy) {
        add_copy(event_rates(stream.gaps), stream.share);
      }
    }
    event = std::accumulate(
        events.begin() + 1, events.end(), events.front(),
        [](const SparseRates& sum, const SparseRates& more) -> SparseRates { return sum + more; });
  }

  void add_copy(const EventRates& own, double share) {
    const SparseRates others = sparse_identity(silent.rows());
    const SparseRates same = sparse_identity(own.silent.rows());
    silent = kronecker(silent, same) + kronecker(others, own.silent + (1 - share) * own.event);
    for (SparseRates& earlier : events) {
      earlier = kronecker(earlier, same);
    }
    events.back() += kronecker(others, share * own.event);
  }
};

class PhaseSolver {
 public:
  explicit PhaseSolver(const PhaseQueue& queue)
      : queue_(queue),
        arrivals_(queue.streams),
        busy_(busy_servers(queue.service, queue.servers)),
        departures_{busy_.back().silent, busy_.back().finish * busy_.back().begin},
        top_(queue.servers + queue.waiting_room.value_or(0)) {}

  std::optional<PhaseSolution> solve() {
    const Index size = arrivals_.silent.rows() * departures_.silent.rows();
    returns_at_top_ = queue_.waiting_room ? MatrixXd::Identity(size, size) : returns_in_unlimited_room();
    climb(reduce());
    PhaseSolution solution = queue_.waiting_room ? normalise_finite() : normalise_unlimited();
    for (std::size_t stream = 0; stream < queue_.streams.size(); ++stream) {
      const PhaseStreamSolution& own = solution.streams.emplace_back(solve_stream(stream));
      const double waits = queue_.waiting_room ? 0 : own.wait.tails.waiting(0);
      if (!queue_.waiting_room && !(std::abs(own.immediate_service + waits - 1) < 1e-7)) {
        return std::nullopt;
      }
    }
    return solution;
  }

 private:
  /// The rates within a level, and to its neighbours.
  struct LevelRates {
    SparseRates silent;
    SparseRates up;
    SparseRates down;
  };

  [[nodiscard]] SparseRates of_servers(const SparseRates& rates) const {
    return kronecker(sparse_identity(arrivals_.silent.rows()), rates);
  }

  [[nodiscard]] SparseRates of_arrivals(const SparseRates& rates, std::size_t level) const {
    return kronecker(
        rates, sparse_identity(level == 0 ? 1 : busy_[std::min(level, queue_.servers) - 1].silent.rows()));
  }

  [[nodiscard]] LevelRates rates_at(std::size_t level) const {
    const BusyServers& busy = busy_[std::min(level, queue_.servers) - 1];
    return {of_arrivals(arrivals_.silent, level) + of_servers(busy.silent),
            of_arrivals(arrivals_.event, level),
            of_servers(level > queue_.servers ? departures_.event : busy.finish)};
  }

  // `returns` of a level is the phase in which the chain is next at rest there, after a job has found it
  // there.

  /// The rates of the age of the first waiting job, while it rises.
  [[nodiscard]] MatrixXd while_ageing() const {
    return of_servers(departures_.silent + (1 - arrivals_.alpha) * departures_.event);
  }

  /// That age is a fluid. It rises until the job starts, and then falls by the gap to the next job (Asmussen
  /// and Moller, "Calculation of the Steady State Waiting Time Distribution in GI/PH/c and MAP/PH/c Queues").
  [[nodiscard]] MatrixXd returns_in_unlimited_room() const {
    return solve_riccati(-while_ageing(), -MatrixXd(of_arrivals(arrivals_.silent, top_)),
                         arrivals_.alpha * MatrixXd(of_servers(departures_.event)),
                         of_arrivals(arrivals_.event, top_));
  }

  /// The time in each phase of a level until the chain falls below it, for each job that raises it to there.
  [[nodiscard]] MatrixXd stays_at(const LevelRates& rates, const MatrixXd& returns) const {
    // The diagonal is set from the row sums, so that nothing is subtracted.
    MatrixXd leaving = -MatrixXd(rates.up * returns) - MatrixXd(rates.silent);
    leaving.diagonal().setZero();
    leaving.diagonal() = VectorXd(MatrixXd(rates.down).rowwise().sum() - leaving.rowwise().sum());
    if (arrivals_.alpha == 1) {
      return inverse_of(leaving);
    }
    MatrixXd settles = (1 - arrivals_.alpha) * returns;
    settles.diagonal().array() += arrivals_.alpha;
    return settles * inverse_of(leaving);
  }

  /// The chain falls one level at a time, so it is reduced from the top. Returns the law of the phase at
  /// level 0.
  RowVectorXd reduce() {
    MatrixXd returns = returns_at_top_;
    stays_.resize(top_ + 1);
    LevelRates rates = rates_at(top_);
    for (std::size_t level = top_; level >= 1; --level) {
      if (level <= queue_.servers) {
        rates = rates_at(level);
      }
      stays_[level] = stays_at(rates, returns);
      returns = stays_[level] * rates.down;
      if (level <= queue_.servers) {
        returns = MatrixXd(of_servers(busy_[level - 1].begin) * returns);
      }
    }
    MatrixXd balance = (MatrixXd(arrivals_.silent) + MatrixXd(arrivals_.event * returns)).transpose();
    balance.row(0).setOnes();
    return solve_linear(balance, VectorXd::Unit(balance.rows(), 0)).transpose().cwiseMax(0);
  }

  /// Fills in each level. The probabilities span more than a double can, so each has its own scale.
  void climb(const RowVectorXd& empty) {
    SparseRates up = arrivals_.event;
    times_ = {empty};
    finders_ = {empty * up};
    log_scales_ = {0};
    for (std::size_t level = 1; level <= top_; ++level) {
      const double sum = finders_.back().sum();
      log_scales_.push_back(log_scales_.back() + std::log(sum));
      RowVectorXd joined = finders_.back() / sum;
      if (level <= queue_.servers) {
        joined = RowVectorXd(joined * of_servers(busy_[level - 1].begin));
        up = of_arrivals(arrivals_.event, level);
      }
      times_.emplace_back(joined * stays_[level]);
      finders_.emplace_back(RowVectorXd(times_.back() * up) + (1 - arrivals_.alpha) * joined);
    }
  }

  /// Gives the probabilities of the levels up to the top. `above_top` is that of all others, on the top's
  /// scale.
  std::vector<double> normalise(double above_top) {
    const std::vector<double> scales = from_logarithms(log_scales_);
    double total = above_top * scales.back();
    for (std::size_t level = 0; level <= top_; ++level) {
      total += scales[level] * times_[level].sum();
    }
    std::vector<double> present;
    for (std::size_t level = 0; level <= top_; ++level) {
      times_[level] *= scales[level] / total;
      finders_[level] *= scales[level] / total;
      present.push_back(times_[level].sum());
    }
    return present;
  }

  PhaseSolution normalise_finite() {
    std::vector<double> present = normalise(0);
    const double variance =
        read_out({.arrival_rate = 1, .servers = queue_.servers}, present).waiting_jobs_variance;
    return {.states = listed_states(std::move(present)), .waiting_jobs_variance = variance};
  }

  /// Above the top, the jobs that find one level give those that find the next by one matrix.
  PhaseSolution normalise_unlimited() {
    const LevelRates rates = rates_at(top_ + 1);
    const MatrixXd stays = stays_at(rates, returns_at_top_);
    const MatrixXd same = MatrixXd::Identity(stays.rows(), stays.cols());
    const MatrixXd next = MatrixXd(stays * rates.up) + (1 - arrivals_.alpha) * same;
    const MatrixXd all = inverse_of(same - next);
    const VectorXd time = stays.rowwise().sum();
    const VectorXd once = all * time;
    const auto present = std::make_shared<std::vector<double>>(normalise(finders_.back().dot(once)));
    const VectorXd twice = all * once;
    const double mean = finders_.back().dot(twice);
    return {.states =
                [present, next, time,
                 finders = std::make_shared<RowVectorXd>(finders_.back())](std::size_t jobs) {
                  while (present->size() <= jobs) {
                    present->push_back(finders->dot(time));
                    *finders = *finders * next;
                  }
                  return (*present)[jobs];
                },
            .waiting_jobs_variance = 2 * finders_.back().dot(VectorXd(all * twice)) - mean - mean * mean};
  }

  /// For each of the stream's jobs: the probability that it finds the level, by the phase of the servers.
  [[nodiscard]] RowVectorXd found_by(std::size_t stream, std::size_t level) const {
    const Index phases = arrivals_.silent.rows();
    const double rate = rate_of(queue_.streams[stream]);
    if (arrivals_.alpha < 1) {
      return finders_[level] / rate;
    }
    const Eigen::Map<const MatrixXd> by_phases(times_[level].data(), times_[level].size() / phases, phases);
    return (by_phases * VectorXd(arrivals_.events[stream] * VectorXd::Ones(phases))).transpose() / rate;
  }

  [[nodiscard]] WaitDensity wait_density(std::size_t stream) const {
    const Index phases = arrivals_.silent.rows();
    const Index servers = departures_.silent.rows();
    const VectorXd leave = MatrixXd(departures_.event).rowwise().sum();
    const RowVectorXd start = finders_[top_] / rate_of(queue_.streams[stream]);
    const MatrixXd ages = while_ageing() + MatrixXd(returns_at_top_ * of_arrivals(arrivals_.event, top_));
    if (queue_.streams.size() == 1) {
      return {start, ages, leave.replicate(phases, 1)};
    }
    // Further phases follow the first waiting job while it is one of this stream.
    const Index size = ages.rows();
    WaitDensity density{RowVectorXd(size + servers), MatrixXd::Zero(size + servers, size + servers),
                        VectorXd::Zero(size + servers)};
    density.start << start, found_by(stream, top_);
    const MatrixXd comes = returns_at_top_ * of_arrivals(arrivals_.events[stream], top_);
    density.generator.topLeftCorner(size, size) = ages;
    for (Index phase = 0; phase < phases; ++phase) {
      density.generator.topRightCorner(size, servers) += comes.middleCols(phase * servers, servers);
    }
    density.generator.bottomRightCorner(servers, servers) = MatrixXd(departures_.silent);
    density.exit.tail(servers) = leave;
    return density;
  }

  [[nodiscard]] PhaseStreamSolution solve_stream(std::size_t stream) const {
    PhaseStreamSolution own;
    for (std::size_t level = 0; level < queue_.servers; ++level) {
      own.immediate_service += found_by(stream, level).sum();
    }
    if (!queue_.waiting_room) {
      own.wait = wait_in_unlimited_room(wait_density(stream), own.immediate_service, busy_.front());
      return own;
    }
    // A job that is lost takes the rest of its batch with it.
    own.blocking = found_by(stream, top_).sum() / arrivals_.alpha;
    MatrixXd found(top_ - queue_.servers, departures_.silent.rows());
    for (Index row = 0; row < found.rows(); ++row) {
      found.row(row) = found_by(stream, queue_.servers + row);
    }
    const double accepted = own.immediate_service + found.sum();
    own.wait =
        wait_in_finite_room(found / accepted, own.immediate_service / accepted, departures_, busy_.front());
    return own;
  }

  const PhaseQueue& queue_;
  MergedStreams arrivals_;
  std::vector<BusyServers> busy_;
  EventRates departures_;  ///< while all servers are busy
  std::size_t top_;        ///< the full level, or the first at which all servers are busy
  MatrixXd returns_at_top_;
  std::vector<MatrixXd> stays_;       ///< by level, like the next three
  std::vector<RowVectorXd> times_;    ///< the share of time in each phase
  std::vector<RowVectorXd> finders_;  ///< jobs a second that find the level, by the phase that they leave
  std::vector<double> log_scales_;
};

}  // namespace

bool has_phases(const Law& law) {
  return count_phases(law) > 0;
}

std::optional<PhaseSolution> solve_phase_queue(const PhaseQueue& queue) {
  require_finite_positive("mean service", queue.service.mean);
  require_finite_positive("servers", static_cast<double>(queue.servers));
  double rate = 0;
  bool usable = has_phases(queue.service) && !queue.service.modulation;
  for (const PhaseStream& stream : queue.streams) {
    rate += rate_of(stream);
    usable &= has_phases(stream.gaps) ||
              (stream.gaps.kind == LawKind::ge && queue.streams.size() == 1 && stream.share == 1);
  }
  require_finite_positive("arrival rate", rate);
  if (!usable) {
    throw std::domain_error("a law of the queue has no phases");
  }
  if (!queue.waiting_room) {
    require_load_below_one(rate * queue.service.mean / static_cast<double>(queue.servers));
  }
  try {
    return is_affordable(queue) ? PhaseSolver(queue).solve() : std::nullopt;
  } catch (const std::runtime_error&) {  // the Riccati equation is too near its critical case
    return std::nullopt;
  }
}

}  // namespace queuegrid
