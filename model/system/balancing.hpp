#pragma once

// What a balancer is set up to do: its rule, which the scenario calls its policy, and its targets.

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

// A row has a rule's enumerator and then its RuleTraits. Its code is the function make_ENUMERATOR in
// sim/balancers/. Add new rows at the end, since the enumerators are released.
// clang-format off
#define QUEUEGRID_RULES(ROW) \
  ROW(random, .name = "random", .analysed = true) \
  ROW(round_robin, .name = "round-robin", .analysed = true) \
  ROW(shortest_queue, .name = "shortest-queue", .analysed = true) \
  ROW(power_of_d, .name = "power-of-d", .analysed = true) \
  ROW(least_work, .name = "least-work", .analysed = true) \
  ROW(idle_queue, .name = "idle-queue", .analysed = true) \
  ROW(locality, .name = "locality", .analysed = true) \
  /* end of the list */
// clang-format on

namespace queuegrid {

#define QUEUEGRID_ENUMERATOR(id, ...) id,
enum class Rule : std::uint8_t { QUEUEGRID_RULES(QUEUEGRID_ENUMERATOR) };
#undef QUEUEGRID_ENUMERATOR

struct RuleTraits {
  std::string_view name;
  /// The stability checks and the formulas know how it splits the jobs. Any other rule is taken to look at
  /// the queues and to be able to send all jobs to one target, and no formula is exact in a system that has
  /// it.
  bool analysed = false;
};

/// By enumerator.
[[nodiscard]] const std::vector<RuleTraits>& rules();
[[nodiscard]] std::string_view name_of(Rule rule);
[[nodiscard]] bool is_analysed(Rule rule);

/// One of the places among which a balancer chooses: a copy of a VM, or all of a tier.
struct Target {
  std::size_t vm = 0;
  std::size_t copy = 0;
  double weight = 1;
  double share = 0;  ///< of the balancer's jobs; an estimate if the rule looks at the queues
};

/// How a balancer chooses.
struct Balancing {
  Rule rule = Rule::random;
  std::vector<Target> targets;
  bool by_capacity = false;     ///< the weights become cores times speed, once the VMs are placed
  std::size_t choices = 2;      ///< the d of power-of-d
  double stale = 0;             ///< seconds between its looks at the queues; 0 is always
  std::size_t replicas = 0;     ///< targets that hold a job's input; 0 if the job brings it along
  bool replicas_given = false;  ///< otherwise their number yields to that of the targets
  bool moves = true;            ///< locality: otherwise a job always runs beside its input
  bool learns = true;           ///< locality: predicts by the network, otherwise by each class's mean
  double slope = 0.01;          ///< of the network's rectifier, below 0

  /// Among how many targets, drawn at random, each job must choose; 0 if it can go to any.
  [[nodiscard]] std::size_t sample_size() const {
    if (rule == Rule::locality) {
      return moves ? 0 : replicas;
    }
    return rule == Rule::power_of_d ? choices : 0;
  }

  [[nodiscard]] bool looks_at_queues() const {
    return rule != Rule::random && rule != Rule::round_robin && (rule != Rule::power_of_d || choices > 1);
  }

  /// Whether it compares all its targets, so that the longest queue gets no job.
  [[nodiscard]] bool levels_queues() const {
    return is_analysed(rule) && looks_at_queues() && rule != Rule::idle_queue &&
           (sample_size() == 0 || sample_size() >= targets.size());
  }
};

}  // namespace queuegrid
