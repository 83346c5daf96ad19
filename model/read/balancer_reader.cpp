#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "model/base/text.hpp"
#include "model/read/element_readers.hpp"

namespace queuegrid {
namespace {

class BalancerReader {
 public:
  BalancerReader(const Fields& fields, std::size_t index, const ElementNames& names, Scenario& scenario)
      : fields_(fields), names_(names), scenario_(scenario), vm_(scenario.vms[index]) {}

  void read() {
    std::vector<std::string> policies;
    for (const RuleTraits& traits : rules()) {
      policies.emplace_back(traits.name);
    }
    balancing_.rule = static_cast<Rule>(fields_.require("policy", R"("round-robin")").choice(policies));
    if (const auto choices = option("d", balancing_.rule == Rule::power_of_d)) {
      balancing_.choices = choices->whole(1, most_cores);
    }
    read_targets();
    read_replicas();
    if (const auto stale =
            option("stale", balancing_.looks_at_queues() && balancing_.rule != Rule::locality)) {
      balancing_.stale = stale->value(Dimension::time, Sign::not_negative);
    }
    vm_.balancing = std::move(balancing_);
  }

 private:
  /// A key that only some policies use. A sweep over policies needs them all in one table.
  std::optional<Field> option(const char* key, bool used) {
    if (!used && fields_.find(key)) {
      scenario_.notes.push_back(fmt::format("The key {} of {} has no effect under {}{}.", key, vm_.name,
                                            name_of(balancing_.rule),
                                            balancing_.choices == 1 ? " with d = 1" : ""));
    }
    return used ? fields_.find(key) : std::nullopt;
  }

  void read_targets() {
    const Field to = fields_.require("to", R"("app")");
    const bool weighted = to.node().is_table();
    for (const Field& item : weighted ? to.entries() : to.one_or_more()) {
      add_targets(item, weighted ? item.value(Dimension::number) : 1);
    }
    if (weighted) {
      fields_.exclude("the weights in to", {"weights"}, "keep one of them");
    } else if (const auto weights = fields_.find("weights")) {
      read_weights(*weights);
    } else {
      balancing_.by_capacity = balancing_.rule == Rule::least_work;
    }
  }

  void add_targets(const Field& item, double weight) {
    const std::size_t index = resolve_receiver(item, names_);
    const Vm& target = scenario_.vms[index];
    if (std::ranges::find(vm_.to, index, &Hop::vm) != vm_.to.end()) {
      item.refuse("is named twice", "name it once, and give it a larger weight");
    }
    const bool is_vm = !target.tier && !target.balancing;
    if (!is_vm && (balancing_.looks_at_queues() || fields_.find("replicas"))) {
      item.refuse(fmt::format("is a {}, and has no single queue or data to go by", kind_of(target)),
                  R"(send to VMs, or use policy = "random" or "round-robin" without replicas)");
    }
    vm_.to.push_back({index, 0});
    for (std::size_t copy = 0; copy < (is_vm ? target.count : 1); ++copy) {
      balancing_.targets.push_back({.vm = index, .copy = copy, .weight = weight});
    }
  }

  void read_weights(const Field& weights) {
    std::vector<Target>& targets = balancing_.targets;
    if (weights.node().is_string()) {
      balancing_.by_capacity = weights.choice({"equal", "capacity"}) == 1;
      return;
    }
    if (weights.node().is_table()) {
      read_named_weights(weights);
      return;
    }
    const std::vector<Field> items = weights.items();
    if (items.size() != vm_.to.size() && items.size() != targets.size()) {
      weights.refuse(fmt::format("has {} weights for {} names and {} copies", items.size(), vm_.to.size(),
                                 targets.size()),
                     "give one for each name in to, or one for each copy");
    }
    for (std::size_t target = 0, name = 0; target < targets.size(); ++target) {
      name += target > 0 && targets[target].vm != targets[target - 1].vm ? 1 : 0;
      targets[target].weight = items[items.size() == targets.size() ? target : name].value(Dimension::number);
    }
  }

  void read_named_weights(const Field& weights) {
    std::vector<std::string> known;
    for (const Target& target : balancing_.targets) {
      if (target.copy == 0) {
        known.push_back(scenario_.vms[target.vm].name);
      }
      known.push_back(copy_name(scenario_.vms[target.vm], target.copy));
    }
    const Fields named(weights, "weights", known);
    for (Target& target : balancing_.targets) {
      const Vm& vm = scenario_.vms[target.vm];
      for (const std::string& name : {vm.name, copy_name(vm, target.copy)}) {
        if (const auto weight = named.find(name)) {
          target.weight = weight->value(Dimension::number);
        }
      }
    }
  }

  void read_replicas() {
    const bool local = balancing_.rule == Rule::locality;
    const auto targets = static_cast<std::int64_t>(balancing_.targets.size());
    if (const auto replicas = fields_.find("replicas")) {
      balancing_.replicas = replicas->whole(1, targets);
      balancing_.replicas_given = true;
    } else if (local) {
      balancing_.replicas = std::min<std::int64_t>(3, targets);
    }
    if (const auto moves = option("move", local)) {
      balancing_.moves = moves->flag();
    }
    if (const auto predictor = option("predictor", local)) {
      balancing_.learns = predictor->choice({"network", "mean"}) == 0;
    }
    if (const auto slope = option("slope", local)) {
      balancing_.slope = slope->value(Dimension::number, Sign::any);
      if (!balancing_.learns) {
        scenario_.notes.push_back(
            fmt::format("The key slope of {} has no effect with the predictor mean.", vm_.name));
      }
    }
  }

  const Fields& fields_;
  const ElementNames& names_;
  Scenario& scenario_;
  Vm& vm_;
  Balancing balancing_;
};

}  // namespace

void read_balancing(const Fields& fields, std::size_t index, const ElementNames& names, Scenario& scenario) {
  BalancerReader(fields, index, names, scenario).read();
}

}  // namespace queuegrid
