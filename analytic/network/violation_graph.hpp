#pragma once

// Finds what lies downstream of a violation: a clause that says which assumption of a formula is broken.

#include <cstddef>
#include <set>
#include <string>
#include <vector>

namespace queuegrid {

/// Spreads violations along the ways that jobs take.
class ViolationGraph {
 public:
  explicit ViolationGraph(std::size_t nodes) : next_(nodes), violations_(nodes) {}

  void connect(std::size_t from, std::size_t to) { next_[from].insert(to); }

  /// What enters the node has this violation, if it is not empty.
  void mark(std::size_t node, const std::string& violation) {
    if (violations_[node].empty() && !violation.empty()) {
      violations_[node] = violation;
      marked_.push_back(node);
    }
  }

  /// What leaves it has. Call this after every `connect`.
  void mark_after(std::size_t node, const std::string& violation) {
    for (const std::size_t other : next_[node]) {
      mark(other, violation);
    }
  }

  /// By node.
  const std::vector<std::string>& spread() {
    for (; done_ < marked_.size(); ++done_) {
      mark_after(marked_[done_], violations_[marked_[done_]]);
    }
    return violations_;
  }

 private:
  std::vector<std::set<std::size_t>> next_;
  std::vector<std::string> violations_;
  std::vector<std::size_t> marked_;
  std::size_t done_ = 0;
};

}  // namespace queuegrid
