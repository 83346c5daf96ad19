#pragma once

// A predictor looks at one queue, and answers if its formula applies.
//
// It is asked only about queues whose features it understands, and checks its other assumptions itself. It
// need not think of the network or the hardware: analytic/network/ weakens its `exact` where those break an
// assumption. To add one, write a file in this folder and add a row to the list in predictors.cpp.
// docs/contributing.md has an example.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analytic/formulas/phase_queue.hpp"
#include "analytic/numerics/tail.hpp"
#include "model/system/features.hpp"
#include "model/system/metrics.hpp"
#include "model/system/results.hpp"

namespace queuegrid {

/// One class as one VM copy sees it.
struct QueueClass {
  double arrival_rate = 0;  ///< jobs per second
  double arrival_scv = 1;
  bool poisson_batches = false;  ///< of geometric size; with `arrival_scv` 1, plain Poisson
  Law service;                   ///< seconds on this copy
  double weight = 1;
  double rank = 0;  ///< the lesser goes first; NaN if even its own jobs overtake each other
  std::optional<PhaseStream> from_source;  ///< its arrivals, if they come from there with only random splits
};

/// One VM copy.
struct Queue {
  std::string name;
  std::size_t cores = 1;
  std::optional<std::size_t> waiting_room;
  Discipline discipline = Discipline::fcfs;
  bool preemptive = false;
  bool gamma_gaps =
      false;  ///< all classes together come with independent gamma or equal gaps, of their common scv
  bool central = false;  ///< it stands for all targets of a balancer
  std::vector<QueueClass> classes;
  Features other_features;  ///< of its VM and sources, which the fields above do not express
  bool on_a_loop = false;   ///< jobs can come back, so what arrives depends on what was served
  bool levelled = false;    ///< it is one of the equal targets of a balancer that looks at the queues
};

[[nodiscard]] Features features_of(const Queue& queue);

/// All classes of the queue as one. Where their service laws differ, a gamma law with the right scv stands
/// in.
[[nodiscard]] QueueClass pooled(const Queue& queue);
[[nodiscard]] bool has_poisson_arrivals(const Queue& queue);
[[nodiscard]] bool has_common_service(const Queue& queue);
/// Whether jobs start in order of arrival, each on a core of its own.
[[nodiscard]] bool serves_in_order(const Queue& queue);
/// E[S^order] of the service time over all classes.
[[nodiscard]] double service_moment(const Queue& queue, int order);

/// What a formula says of one class, or of all together. Percentiles and deadlines follow from the tails.
struct Figures {
  std::map<Quantity, double> values;
  Tail response_tail;  ///< of accepted jobs; may be empty
  Tail waiting_tail;
  Tail workload_tail;  ///< over time; only of all classes together, like the next
  StateLaw states;
  double least_tail = 0;  ///< its tails are not precise below this probability
  double lost = 0;        ///< the share of the jobs that its tails leave out, if `values` has no blocking

  [[nodiscard]] double lost_share() const {
    return values.contains(Quantity::blocking) ? values.at(Quantity::blocking) : lost;
  }
};

struct Answer {
  std::string method;
  Kind kind = Kind::approximation;
  std::string note;
  bool misprint = false;
  Figures all;
  std::vector<Figures> classes;  ///< empty if it says nothing of them
};

struct Answers {
  std::vector<Answer> list;
  std::vector<std::string> notes;

  /// Notes that a method applies but is too costly.
  void skip(const Queue& queue, const std::string& method);
};

/// An answer in which every class sees the same mean wait and blocking, and holds a core while served.
[[nodiscard]] Answer with_common_wait(Answer answer, const Queue& queue, double wait, double blocked);

/// An answer from the mean number of jobs of each class, by Little's law.
[[nodiscard]] Answer with_class_jobs(Answer answer, const Queue& queue, const std::vector<double>& class_jobs,
                                     double blocked = 0);

/// Says the same of the whole queue and of each class.
void set_everywhere(Answer& answer, Quantity quantity, double value);
void set_tails(Answer& answer, const Tail& response, const Tail& waiting);
/// Gives each class its own tails, and the whole queue their mixture. They are not precise below
/// `least_tail`.
void set_class_tails(Answer& answer, const Queue& queue, const std::vector<TimeTails>& tails,
                     double least_tail = 0);

/// The variances of a FCFS queue. Classes get that of the waiting jobs only under Poisson arrivals.
void set_variances(Answer& answer, const Queue& queue, double wait_variance,
                   std::optional<double> queue_variance);

struct Predictor {
  void (*predict)(const Queue& queue, Answers& answers) = nullptr;
  Features understands;    ///< it is not asked about a queue with any other feature
  bool needs_work = true;  ///< nor, with this, about one whose jobs have no work

  void run(const Queue& queue, Answers& answers) const;
};

/// For a predictor whose formula needs service in order of arrival, which `serves_in_order` can tell under
/// these.
inline constexpr Features known_disciplines{Feature::processor_sharing, Feature::head_of_line_sharing,
                                            Feature::priorities, Feature::deadline_order};

/// Runs all those of the list in predictors.cpp.
void run_predictors(const Queue& queue, Answers& answers);

/// One of them, which holds whatever the arrivals are.
extern const Predictor flow_balance_predictor;

/// Another, which gives approximate distributions to the answers that came before it.
extern const Predictor fitted_tails_predictor;

/// Tails by class are only worked out for up to this many.
inline constexpr std::size_t most_classes_with_tails = 32;

/// In place of those, for one of the equal targets of a balancer that looks at the queues. `arrival_scv` is
/// that of the balancer's whole stream.
void predict_farm(const Queue& queue, const Balancing& balancing, double arrival_scv, Answers& answers);

}  // namespace queuegrid
