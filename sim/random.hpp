#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>

#include "model/law.hpp"

namespace queuegrid {

/// What a random stream is derived from. Streams with different names are independent, so a change to one
/// element of a scenario leaves the random numbers of the others as they were.
struct StreamId {
  std::uint64_t seed = 1;
  std::uint64_t replication = 0;
  std::string name;
};

/// An endless sequence of values, drawn a block at a time so that the law is chosen once a block.
class Stream {
 public:
  using Fill = std::function<void(std::span<double>)>;

  Stream() = default;
  explicit Stream(Fill fill) : fill_(std::move(fill)) {}

  double next() {
    if (used_ == block_.size()) [[unlikely]] {
      fill_(block_);
      used_ = 0;
    }
    return block_[used_++];
  }

 private:
  static constexpr std::size_t block_size = 128;
  std::size_t used_ = block_size;
  Fill fill_;
  std::array<double, block_size> block_{};
};

/// Independent values of the law; for an mmpp, its successive gaps from a stationary start.
[[nodiscard]] Stream value_stream(const Law& law, const StreamId& id);

/// Arrival times with these gaps. With `random_phase`, deterministic arrivals start anywhere in their period.
[[nodiscard]] Stream time_stream(const Law& gaps, bool random_phase, const StreamId& id);

/// Whole numbers below `count`, equally likely.
[[nodiscard]] Stream choice_stream(std::size_t count, const StreamId& id);

}  // namespace queuegrid
