#include <fmt/core.h>

#include "model/read/element_readers.hpp"

namespace queuegrid {
namespace {

void read_fanout(const Fields& fields, Tier& tier) {
  const Field list = fields.require("fanout", "[4, 4, 4, 4]");
  if (list.node().is_array() && list.node().as_array()->empty()) {
    list.refuse("is empty, so the tree has no levels",
                R"(give each level's fan-out, such as [4, 4], or use structure = "centralized")");
  }
  for (const Field& item : list.items()) {
    tier.fanout.push_back(item.whole(1, most_cores));
    tier.nodes = 1 + tier.nodes * tier.fanout.back();
    if (tier.nodes > static_cast<std::size_t>(most_cores)) {
      list.refuse(fmt::format("makes a tree of more than {} nodes", most_cores),
                  "use fewer or narrower levels");
    }
  }
}

void read_structure(const Fields& fields, const std::string& name, Tier& tier, Scenario& scenario) {
  const Field structure = fields.require("structure", R"("partial-table")");
  tier.structure = static_cast<Structure>(
      structure.choice({"centralized", "full-table", "partial-table", "hierarchical"}));
  const bool partial = tier.structure == Structure::partial_table;
  const bool tree = tier.structure == Structure::hierarchical;
  const bool flat = partial || tier.structure == Structure::full_table;
  if (flat) {
    tier.nodes = fields.require("nodes", "100").whole(1, most_cores);
  }
  if (partial) {
    tier.topology = static_cast<Topology>(
        fields.require("topology", R"("ring")").choice({"ring", "complete", "chordal"}));
    if (tier.topology == Topology::chordal && tier.nodes % 2 == 1) {
      fields.require("nodes", "100")
          .refuse(fmt::format("is odd, so the nodes of the chordal ring \"{}\" have no opposite ones", name),
                  fmt::format("use an even number, such as {}", tier.nodes + 1));
    }
  }
  if (tree) {
    read_fanout(fields, tier);
  }
  // A sweep over structures needs the keys of all of them in one table.
  for (const auto& [key, used] : {std::pair("nodes", flat), {"topology", partial}, {"fanout", tree}}) {
    if (!used && fields.find(key)) {
      scenario.notes.push_back(fmt::format("The key {} of {} has no effect: it is {}, with {} node{}.", key,
                                           name, structure.text(), tier.nodes, tier.nodes == 1 ? "" : "s"));
    }
  }
}

}  // namespace

void read_tier(const Fields& fields, Vm& vm, Scenario& scenario) {
  Tier tier;
  read_structure(fields, vm.name, tier, scenario);
  tier.virtual_servers = static_cast<double>(fields.require("virtual_servers", "4096").whole(1, most_count));
  tier.update_rate = fields.require("update_rate", "5").value(Dimension::rate, Sign::not_negative);
  // Unlike other work, a bare number is in flops here.
  const Field task = fields.require("task_size", "100");
  tier.task_size = task.node().is_number() || parse_number(with_decimal_point(task.text()))
                       ? task.value(Dimension::number)
                       : task.value(Dimension::work) * reference_speed;
  if (const auto size = fields.find("update_size")) {
    tier.update_size = read_size(*size);
  }
  if (const auto host = fields.find("update_host")) {
    tier.update_host = host->reference();
  }
  vm.count = tier.nodes;
  vm.discipline = Discipline::preemptive_priority;
  vm.preemptive = true;
  vm.work = Law{.mean = tier.task_size / reference_speed};
  vm.tier = std::move(tier);
}

}  // namespace queuegrid
