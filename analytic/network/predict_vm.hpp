#pragma once

// The predictions for one VM in its network.
//
// The predictors see one queue alone. This gives them the arrivals that the network leaves it, and afterwards
// weakens each result whose assumptions the network or the hardware breaks.

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "analytic/network/network_arrivals.hpp"
#include "analytic/predictors/mixture.hpp"

namespace queuegrid {

/// Makes an exact prediction an approximation, and names the violation, unless that is empty. What
/// such a violation does to the error is unknown, so the prediction is then outside its measured range.
void weaken(Prediction& prediction, const std::string& assumption, const std::string& violation);

/// The same for a violation whose effect the accuracy benchmark measures.
void weaken_as_measured(Prediction& prediction, const std::string& assumption, const std::string& violation);

/// Runs the predictors once for each kind of copy of a VM, and answers for its metrics.
class VmPredictor {
 public:
  VmPredictor(const Scenario& scenario, const NetworkArrivals& network, std::size_t index,
              std::vector<std::string>& notes);

  /// Of the whole VM, a class or a copy.
  const std::vector<Prediction>& predictions(const Measure& measure, Scope scope, std::size_t member);

  /// Its answers in their order. Only their methods are of use.
  [[nodiscard]] const std::vector<Answer>& answers() const { return kinds_.front().answers.list; }

  /// Over all copies; empty unless the method answers for every one.
  [[nodiscard]] std::vector<Part> parts_of(const std::string& method,
                                           std::optional<std::size_t> member) const;

  /// Allows for the assumptions that this VM breaks.
  void qualify(Prediction& prediction, const Measure& measure, Scope scope) const;

 private:
  struct Alike {
    double copies = 0;
    Queue queue;
    Answers answers;
  };

  [[nodiscard]] Queue queue_at(std::size_t copy) const;
  void shape_as_sent_by(std::size_t balancer, Queue& queue) const;
  void solve(Alike& kind);
  [[nodiscard]] bool solve_behind(std::size_t balancer, const Balancing& balancing, Alike& kind);
  [[nodiscard]] std::optional<double> missed(std::vector<Part> parts) const;
  void check_range(Prediction& prediction, const Measure& measure) const;

  const Scenario& scenario_;
  const NetworkArrivals& network_;
  const Vm& vm_;
  const VmArrivals& arrivals_;
  std::string assumption_ = "independent arrivals";
  std::string arrival_violation_;  ///< that breaks it
  std::string unmeasured_;         ///< how its balancer is outside the measured range
  double copy_share_ = 1;          ///< of its queue that one copy is
  std::vector<Alike> kinds_;
  std::vector<std::size_t> kind_of_copy_;
  std::map<std::tuple<Measure, Scope, std::size_t>, std::vector<Prediction>> known_;
  mutable std::map<std::pair<std::string, Measure>, std::string> range_violations_;  ///< by method
};

/// The prediction of those parts, which must all be of one method. Nothing without a value.
[[nodiscard]] std::optional<Prediction> prediction_from(const std::vector<Part>& parts, Quantity quantity,
                                                        std::optional<double> value);

/// Whether the source's jobs reach their only queue as they are born, through balancers without work if any.
[[nodiscard]] bool meets_one_queue(const Scenario& scenario, const Source& source);

}  // namespace queuegrid
