#include "analytic/formulas/poisson_tails.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>

#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/inversion.hpp"

namespace queuegrid {
namespace {

/// Some classes together.
class WorkStream {
 public:
  void add(const PoissonClass& each) {
    require_finite_positive("arrival_rate", each.arrival_rate);
    rate += each.arrival_rate;
    load += each.arrival_rate * each.service.mean;
    working_rate += each.arrival_rate * survival(each.service, 0);
    has_discrete_work |= is_discrete(each.service);
    const auto same =
        std::ranges::find_if(parts_, [&](const OneLaw& part) { return same_law(part.law, each.service); });
    (same != parts_.end() ? *same : parts_.emplace_back(OneLaw{each.service, transform_of(each.service)}))
        .rate += each.arrival_rate;
  }

  /// The sum over the classes of rate times (1 - E[exp(-s S)]).
  [[nodiscard]] Complex exponent(Complex s) const {
    Complex total;
    for (const OneLaw& part : parts_) {
      total += part.rate * part.transform(s);
    }
    return total;
  }

  /// The z with E[exp(-z T)] = E[exp(-s T')], where T' is a time T that these classes' arrivals interrupt.
  [[nodiscard]] Complex stretched(Complex s) const {
    // Plain iteration always converges, but slowly under a heavy load, so the secant method is tried first.
    constexpr int most_secants = 30;
    Complex z = s;
    Complex last_z;
    Complex last_gap;
    for (int step = 0; step < 1'000'000; ++step) {
      const Complex gap = s + exponent(z) - z;
      if (std::abs(gap) <= (step < most_secants ? 1e-15 : 1e-13) * std::abs(z)) {
        break;
      }
      const Complex secant = z - gap * (z - last_z) / (gap - last_gap);
      const bool usable =
          step > 0 && step < most_secants && std::isfinite(std::norm(secant)) && secant.real() >= s.real();
      last_z = std::exchange(z, usable ? secant : z + gap);
      last_gap = gap;
    }
    return z;
  }

  double rate = 0;
  double load = 0;
  double working_rate = 0;  ///< of the jobs whose work is above 0
  bool has_discrete_work = false;

 private:
  struct OneLaw {
    Law law;
    Transform transform;
    double rate = 0;
  };

  std::vector<OneLaw> parts_;
};

WorkStream all_work(const std::vector<PoissonClass>& classes) {
  WorkStream all;
  for (const PoissonClass& each : classes) {
    all.add(each);
  }
  require_load_below_one(all.load);
  return all;
}

/// At one s: the transform of the workload, and E[exp(-s X)] for the work X of a job's own batch before it.
struct WorkAhead {
  Complex workload;
  Complex within_batch;
};

WorkAhead work_ahead(const WorkStream& all, double alpha, Complex s) {
  const Complex exponent = all.exponent(s);
  const Complex within_batch = alpha / (alpha + (1 - alpha) * exponent / all.rate);
  const Complex of_batches = exponent * within_batch;
  return {(all.load * s - of_batches) / (s - of_batches), within_batch};
}

/// What the jobs of one priority meet.
struct PriorityView {
  WorkStream above;
  WorkStream own;
  WorkStream below;  ///< empty with preemption

  PriorityView(const std::vector<PoissonClass>& classes, std::size_t level, bool preemptive) {
    for (const PoissonClass& each : classes) {
      if (each.level <= level) {
        (each.level < level ? above : own).add(each);
      } else if (!preemptive) {
        below.add(each);
      }
    }
    require_load_below_one(load());
  }

  [[nodiscard]] double load() const { return above.load + own.load + below.load; }

  /// The transform of the wait, given `z` = above.stretched(s).
  [[nodiscard]] Complex wait(Complex s, Complex z) const {
    return 1.0 - ((1 - load()) * z + below.exponent(z)) / (s - own.exponent(z));
  }
};

/// E[exp(-rate S); S > x] of a discrete law: the share of jobs that take longer than x and are not
/// interrupted.
Tail uninterrupted_tail(const Law& service, double rate) {
  const auto values = service.samples ? service.samples : std::make_shared<const std::vector<double>>(1, 1.0);
  auto shares = std::make_shared<std::vector<double>>(values->size() + 1);
  for (std::size_t index = values->size(); index-- > 0;) {
    (*shares)[index] = (*shares)[index + 1] + std::exp(-rate * service.mean * (*values)[index]) /
                                                  static_cast<double>(values->size());
  }
  return [values, shares, mean = service.mean](double x) {
    return mean > 0 ? (*shares)[std::ranges::upper_bound(*values, x / mean) - values->begin()] : 0;
  };
}

/// The view of one level, with the transforms that all its classes share.
struct SharedView {
  std::shared_ptr<const PriorityView> view;
  Transform stretched = remembered([own = view](Complex s) { return own->above.stretched(s); });
  Transform wait = remembered([own = view, z = stretched](Complex s) { return own->wait(s, z(s)); });
};

Tail preempted_response(const SharedView& shared, const Law& service) {
  const auto& view = shared.view;
  const double immediate = 1 - view->load();
  const Transform serving = transform_of(service);
  const auto whole = [shared, serving](Complex s) {
    return 1.0 - (1.0 - shared.wait(s)) * (1.0 - serving(shared.stretched(s)));
  };
  if (!is_discrete(service)) {
    return inverted_tail(whole, 1 - immediate * (1 - survival(service, 0)));
  }
  if (view->above.has_discrete_work) {
    return {};
  }
  // The jobs that neither wait nor are interrupted make atoms, which the series cannot hold.
  const double rate = view->above.working_rate;
  const Tail rest =
      inverted_tail([=, at_rate = serving(rate)](
                        Complex s) { return whole(s) - immediate * (serving(s + rate) - at_rate); },
                    1 - immediate * (1 - serving(rate).real()));
  return [rest, immediate, atoms = uninterrupted_tail(service, rate)](double time) {
    return rest(time) + immediate * atoms(time);
  };
}

}  // namespace

std::vector<TimeTails> in_order_tails(const PoissonServer& server) {
  const auto all = std::make_shared<const WorkStream>(all_work(server.classes));
  const double alpha = server.alpha;
  std::vector<TimeTails> tails(server.classes.size());
  if (alpha < 1 && all->has_discrete_work) {
    return tails;
  }
  const WaitLaw wait{1 - (1 - all->load) * alpha / (alpha + (1 - alpha) * all->working_rate / all->rate),
                     remembered([all, alpha](Complex s) {
                       const WorkAhead ahead = work_ahead(*all, alpha, s);
                       return 1.0 - ahead.within_batch + ahead.within_batch * ahead.workload;
                     })};
  for (std::size_t k = 0; k < tails.size(); ++k) {
    tails[k] = tails_of(wait, server.classes[k].service);
    tails[k].waiting = tails[0].waiting;
  }
  return tails;
}

std::vector<TimeTails> priority_tails(const std::vector<PoissonClass>& classes, bool preemptive) {
  std::vector<TimeTails> tails;
  std::map<std::size_t, SharedView> levels;
  for (const PoissonClass& each : classes) {
    if (!levels.contains(each.level)) {
      levels.emplace(each.level,
                     SharedView{std::make_shared<const PriorityView>(classes, each.level, preemptive)});
    }
    const SharedView& shared = levels.at(each.level);
    TimeTails& own = tails.emplace_back(tails_of({shared.view->load(), shared.wait}, each.service));
    if (preemptive && shared.view->above.load > 0) {
      own.response = preempted_response(shared, each.service);
    }
  }
  return tails;
}

Tail workload_tail(const PoissonServer& server) {
  const WorkStream all = all_work(server.classes);
  return inverted_tail([all, alpha = server.alpha](Complex s) { return work_ahead(all, alpha, s).workload; },
                       all.load);
}

StateLaw in_order_states(const PoissonServer& server) {
  // Cauchy's integral of the generating function round a circle. State n + 4096 adds 1e-13 of itself to state
  // n.
  constexpr std::size_t points = 4096;
  constexpr double log_radius = -30.0 / points;
  constexpr double angle = 2 * std::numbers::pi / points;
  return [all = all_work(server.classes), alpha = server.alpha,
          values = std::make_shared<std::vector<Complex>>()](std::size_t jobs) -> std::optional<double> {
    if (jobs > 1000) {
      return std::nullopt;
    }
    while (values->size() < points / 2) {
      const Complex z = std::exp(Complex(log_radius, angle * (static_cast<double>(values->size()) + 0.5)));
      const Complex any = all.exponent(alpha * all.rate * (1.0 - z) / (1.0 - (1 - alpha) * z)) / all.rate;
      values->push_back((1 - all.load) * (1.0 - z) * (1.0 - any) / (1.0 - z - any));
    }
    double total = 0;
    for (std::size_t point = 0; point < points / 2; ++point) {
      const auto half_turns = static_cast<double>((2 * point + 1) * jobs % (2 * points));
      total += ((*values)[point] * std::polar(1.0, -angle * half_turns / 2)).real();
    }
    const double probability = 2 * total / points * std::exp(-log_radius * static_cast<double>(jobs));
    return probability >= 1e-9 ? std::optional(probability) : std::nullopt;
  };
}

}  // namespace queuegrid
