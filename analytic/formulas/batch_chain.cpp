#include "analytic/formulas/batch_chain.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "analytic/numerics/banded_chain.hpp"
#include "analytic/numerics/law_integrals.hpp"

namespace queuegrid {
namespace {

/// The law of the number of successes after one more trial.
Spread with_trial(const Spread& successes, double probability) {
  Spread next;
  next.add(successes, 0, 1 - probability);
  next.add(successes, 1, probability);
  next.prune();
  return next;
}

/// Builds the transition matrix row by row.
class ChainBuilder {
 public:
  ChainBuilder(const BatchQueue& queue, std::size_t room) : queue_(queue), capacity_(queue.servers + room) {
    const double batch_rate = queue.alpha * queue.arrival_rate;
    const double interrupted = interruption_probability(queue.service, batch_rate);
    fresh_ends_ = 1 - interrupted;
    running_ends_ = std::min(1.0, interrupted / (batch_rate * queue.service.mean));
  }

  /// Nothing if over the budget.
  std::optional<std::vector<Spread>> rows() {
    std::vector<Spread> rows;
    Spread running{0, {1.0}};  // how many of the services found in progress end before the next batch
    std::size_t entries = 0;
    for (std::size_t found = 0; found <= capacity_; ++found) {
      if (found >= 1 && found <= queue_.servers) {
        running = with_trial(running, running_ends_);
      }
      rows.push_back(row(found, running));
      entries += rows.back().weights.size() + 8;
      if (operations_ > most_band_operations || entries > most_band_entries) {
        return std::nullopt;
      }
    }
    return rows;
  }

 private:
  Spread row(std::size_t found, Spread first_round) {
    Spread next;
    double reaches = 1;  // the probability that the batch raises the count to `count` or more
    for (std::size_t count = std::min(found + 1, capacity_);
         count <= capacity_ && reaches >= negligible_mass && operations_ <= most_band_operations; ++count) {
      if (count <= queue_.servers && count > found) {
        first_round = with_trial(first_round, fresh_ends_);
      }
      const double probability = count < capacity_ ? queue_.alpha * reaches : reaches;
      reaches *= 1 - queue_.alpha;
      const Spread gone =
          departures(first_round, count - std::min(count, queue_.servers), found >= queue_.servers);
      next.cover(count + 1 - gone.end(), count + 1 - gone.first);
      for (std::size_t left = gone.first; left < gone.end(); ++left) {
        next.weights[count - left - next.first] += probability * gone.at(left);
      }
      operations_ += static_cast<double>(gone.weights.size()) + 100;
    }
    next.prune();
    return next;
  }

  /// All three rounds. When every server was found busy, the first round is the same in every row.
  Spread departures(const Spread& first_round, std::size_t waiting, bool all_found_busy) {
    waiting = std::min(waiting, 2 * first_round.end());
    if (const auto known = when_busy_.find(waiting); all_found_busy && known != when_busy_.end()) {
      return known->second;
    }
    Spread gone;
    for (std::size_t freed = first_round.first; freed < first_round.end(); ++freed) {
      const std::size_t restarted = std::min(freed, waiting);
      const Spread& later = later_rounds(restarted, std::min(restarted, waiting - restarted));
      gone.add(later, freed, first_round.at(freed));
      operations_ += static_cast<double>(later.weights.size()) + 40;
    }
    gone.prune();
    if (all_found_busy) {
      when_busy_[waiting] = gone;
    }
    return gone;
  }

  /// Departures in rounds 2 and 3, when `restarted` servers take a task and `left` tasks still wait.
  const Spread& later_rounds(std::size_t restarted, std::size_t left) {
    Spread& gone = later_[{restarted, left}];
    if (gone.weights.empty()) {
      const Spread second = fresh_successes(restarted);
      for (std::size_t freed = second.first; freed < second.end(); ++freed) {
        gone.add(fresh_successes(std::min(freed, left)), freed, second.at(freed));
      }
      gone.prune();
      operations_ += static_cast<double>((second.weights.size() + 200) * gone.weights.size());
    }
    return gone;
  }

  const Spread& fresh_successes(std::size_t trials) {
    while (fresh_.size() <= trials) {
      fresh_.push_back(with_trial(fresh_.back(), fresh_ends_));
    }
    return fresh_[trials];
  }

  const BatchQueue& queue_;
  std::size_t capacity_;
  double running_ends_ = 0;  ///< p_x
  double fresh_ends_ = 0;    ///< p_y
  double operations_ = 0;
  std::vector<Spread> fresh_{{0, {1.0}}};
  std::map<std::pair<std::size_t, std::size_t>, Spread> later_;
  std::map<std::size_t, Spread> when_busy_;
};

}  // namespace

std::optional<BatchSolution> solve_batch_chain(const BatchQueue& queue) {
  check_domain(queue);
  if (!queue.waiting_room) {
    throw std::domain_error("the batch chain needs a finite waiting room");
  }
  auto rows = ChainBuilder(queue, *queue.waiting_room).rows();
  auto logarithms = rows ? stationary_logarithms(std::move(*rows)) : std::nullopt;
  return logarithms ? std::optional(read_out(queue, from_logarithms(std::move(*logarithms)))) : std::nullopt;
}

PublishedBatchFigures read_out_as_published(const BatchQueue& queue, const BatchSolution& solution) {
  const double accepted_batches = queue.alpha * queue.arrival_rate * (1 - solution.full);
  const double waiting = solution.means.waiting_jobs;
  // The wait's moments are the queue's factorial moments over powers of the accepted batch rate.
  const double wait_variance =
      (solution.waiting_jobs_variance - waiting) / (accepted_batches * accepted_batches);
  return {
      .jobs = solution.means.jobs,
      .response_time = solution.means.jobs / (queue.arrival_rate * (1 - solution.full)),
      .waiting_time = waiting / accepted_batches,
      .response_time_variance = wait_variance + queue.service.scv * queue.service.mean * queue.service.mean,
      .immediate_service = solution.idle_server,
      .blocking = solution.full};
}

}  // namespace queuegrid
