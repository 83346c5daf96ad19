#pragma once

// A predictor looks at one queue, and answers if its formula applies. To add one, write a file in this folder
// and put its function in the list at the end.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analytic/numerics/tail.hpp"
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
};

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

/// The variances of a FCFS queue. Classes get that of the waiting jobs only under Poisson arrivals.
void set_variances(Answer& answer, const Queue& queue, double wait_variance,
                   std::optional<double> queue_variance);

void predict_flow_balance(const Queue& queue, Answers& answers);
void predict_erlang_c(const Queue& queue, Answers& answers);
void predict_erlang_loss(const Queue& queue, Answers& answers);
void predict_single_server(const Queue& queue, Answers& answers);
void predict_processor_sharing(const Queue& queue, Answers& answers);
void predict_batches(const Queue& queue, Answers& answers);
void predict_head_of_line(const Queue& queue, Answers& answers);
void predict_priorities(const Queue& queue, Answers& answers);
void predict_gamma_arrivals(const Queue& queue, Answers& answers);
void predict_two_moment(const Queue& queue, Answers& answers);

/// In place of those, for one of the equal targets of a balancer that looks at the queues. `arrival_scv` is
/// that of the balancer's whole stream.
void predict_farm(const Queue& queue, const Balancing& balancing, double arrival_scv, Answers& answers);

/// In this order. The last fills in where no other gave a response time.
inline constexpr std::array predictors{
    predict_flow_balance,      predict_erlang_c,   predict_erlang_loss,  predict_single_server,
    predict_processor_sharing, predict_batches,    predict_head_of_line, predict_priorities,
    predict_gamma_arrivals,    predict_two_moment,
};

}  // namespace queuegrid
