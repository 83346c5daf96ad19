#pragma once

// A balancer as an element: a queue of one core, after which a policy chooses each job's target.
//
// This file ties the Balancer of sim/balancers/, which only chooses, to the system: it tells it of the queues
// and of what is up, and sends each job where it says. With replicas, the job's input is sent from its
// holder.

#include "sim/balancers/balancer.hpp"
#include "sim/elements/vm_element.hpp"

namespace queuegrid {

class BalancerElement final : public VmElement, private QueueWatcher {
 public:
  BalancerElement(Context& context, std::size_t index, const Balancing& balancing);

  void connect() override;
  void pass_on(const Job& job, std::size_t copy, double now) override;
  void see_what_is_up() override;
  void add_to(Record& record) override;

  /// It can only if one of its own targets can.
  [[nodiscard]] bool can_take(std::size_t copy, std::size_t from,
                              std::set<std::size_t>& asked) const override;

 private:
  void see_queue(std::size_t target, const QueueReading& reading) override {
    balancer_.report(target, reading);
  }
  void see_end(std::size_t target, const JobView& job, bool measured) override;

  [[nodiscard]] VmElement& element_of(std::size_t target) const {
    return *context().vms[balancing_.targets[target].vm];
  }
  [[nodiscard]] Site site_of(std::size_t target) const {
    return element_of(target).site(balancing_.targets[target].copy);
  }
  [[nodiscard]] bool reaches(std::size_t target, std::set<std::size_t>& asked) const;
  [[nodiscard]] bool circles(Request::Choices& choices, double now) const;
  [[nodiscard]] double move_time(std::size_t from, std::size_t to, double bytes) const;

  const Balancing& balancing_;
  Balancer balancer_;
  std::size_t sends_from_ = no_host;  ///< its host, if any of its jobs cross links from there
  RatioSums local_;
  RatioSums moved_;
  RatioSums squared_errors_;
};

}  // namespace queuegrid
