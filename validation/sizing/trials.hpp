#pragma once

// Judges whether one size of a resource meets the goals, by formula or by simulation.
//
// The search calls by_formula() or by_simulation() with each size that it wants to try. Trials loads the
// scenario at that size, evaluates the goals' metrics and keeps the Result. find_size() reads those results
// afterwards to explain its answer.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "validation/sizing/evidence.hpp"
#include "validation/sizing/search.hpp"

namespace queuegrid {

/// Tries sizes of one scenario against its goals, and remembers what it found.
class Trials {
 public:
  /// What is known of one size, by one method.
  struct Result {
    Fit fit = Fit::too_small;
    std::vector<Evidence>
        values;              ///< by goal; empty if it is unstable or impossible, or a formula is lacking
    bool exact = true;       ///< a formula that is, or no steady state
    bool undecided = false;  ///< an interval still holds its bound
    bool slack = false;      ///< the resource is mostly idle
    bool unstable = false;
    bool random = false;                ///< a simulation that another seed would change
    Problem problem;                    ///< why it is unstable or impossible
    std::optional<std::uint64_t> jobs;  ///< that the simulation needed, if more than usual
  };
  using Results = std::map<double, Result>;

  /// Throws InputError if the request does not fit the scenario.
  Trials(ScenarioReader read, const SizeRequest& request, const SimulationOptions& options,
         PlatformCache& platforms);

  [[nodiscard]] const Resource& resource() const { return resource_; }
  [[nodiscard]] const std::vector<Goal>& goals() const { return goals_; }

  /// Completed. Throws UnstableError or InputError if that size has no steady state or is refused.
  [[nodiscard]] Scenario load(double size);

  /// Whether the scenario replays an input, and has no steady state to predict.
  [[nodiscard]] bool is_replay() const { return replay_; }

  /// Whether one short run settles the size that the search starts from.
  [[nodiscard]] bool runs_once() const { return replay_ && !random_replay_; }

  /// Whether a larger size can land on a slower host, overload what comes next or add traffic of its own.
  [[nodiscard]] bool more_can_hurt() const { return more_can_hurt_; }

  /// Only the goals that more of the resource helps count towards these.
  Fit by_formula(double size);
  Fit by_simulation(double size);

  /// Whether some goal has had no formula at a size that was tried.
  [[nodiscard]] bool lacks_formula() const { return lacks_formula_; }

  [[nodiscard]] const Results& formula_results() const { return formulas_; }
  [[nodiscard]] const Results& simulated_results() const { return simulations_; }

  /// The goals that the result does not safely meet.
  [[nodiscard]] std::vector<std::size_t> missed(const Result& result) const;

 private:
  void find_a_stable_size();
  [[nodiscard]] Scenario complete_at(double size);
  [[nodiscard]] std::vector<Metric> metrics_of(const Scenario& scenario) const;
  Fit try_size(double size, Results& results, void (Trials::*evaluate)(Scenario&, Result&));
  void predict_goals(Scenario& scenario, Result& result);
  void simulate_goals(Scenario& scenario, Result& result);
  void refine(Scenario& scenario, Result& result, const std::vector<std::optional<double>>& exact);
  [[nodiscard]] std::vector<std::optional<double>> exact_values(const Scenario& scenario) const;
  [[nodiscard]] static Fit fit_of_unstable(const Results& results, double size);
  [[nodiscard]] bool has_levelled_off(const Results& results, double size) const;

  ScenarioReader read_;
  const SizeRequest& request_;
  SimulationOptions options_;
  PlatformCache& platforms_;
  Resource resource_;
  std::vector<Goal> goals_;
  std::optional<Scenario> with_any_capacity_;  ///< saves reading and fitting a trace for each size
  bool replay_ = false;
  bool random_replay_ = false;
  bool mixes_exact_goals_ = false;  ///< some goals have had an exact formula where others had none
  bool more_can_hurt_ = false;
  bool lacks_formula_ = false;
  Results formulas_;
  Results simulations_;
};

}  // namespace queuegrid
