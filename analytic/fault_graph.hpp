#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

namespace queuegrid {

/// Spreads faults along the ways that jobs take.
class FaultGraph {
 public:
  explicit FaultGraph(std::size_t nodes) : next_(nodes), faults_(nodes) {}

  void connect(std::size_t from, std::size_t to) { next_[from].insert(to); }

  /// What enters the node has this fault, if it is not empty.
  void mark(std::size_t node, const std::string& fault) {
    if (faults_[node].empty() && !fault.empty()) {
      faults_[node] = fault;
      marked_.push_back(node);
    }
  }

  /// What leaves it has. Call this after every `connect`.
  void mark_after(std::size_t node, const std::string& fault) {
    for (const std::size_t other : next_[node]) {
      mark(other, fault);
    }
  }

  /// By node.
  const std::vector<std::string>& spread() {
    for (; done_ < marked_.size(); ++done_) {
      mark_after(marked_[done_], faults_[marked_[done_]]);
    }
    return faults_;
  }

 private:
  std::vector<std::set<std::size_t>> next_;
  std::vector<std::string> faults_;
  std::vector<std::size_t> marked_;
  std::size_t done_ = 0;
};

}  // namespace queuegrid
