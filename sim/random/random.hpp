#pragma once

// Reproducible streams of random numbers, and draws from the scenario's laws.
//
// A stream is fixed by the seed, the replication and a name. Each draw_ function returns a Fill, which writes
// the next block of values; wrap it in a Stream to take them one at a time.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "model/system/law.hpp"

namespace queuegrid {

/// What a random stream is derived from. Streams with different names are independent, so a change to one
/// element of a scenario leaves the random numbers of the others as they were.
struct StreamId {
  std::uint64_t seed = 1;
  std::uint64_t replication = 0;
  std::string name;
};

inline constexpr std::size_t block_size = 128;
using Block = std::array<double, block_size>;

/// Gives the next values of an endless sequence. Drawing a block at a time keeps the choice of law, and the
/// generator's state, out of the loop over events.
using Fill = std::function<void(Block&)>;

/// Independent values of the law; for an mmpp, its successive gaps from a stationary start.
[[nodiscard]] Fill draw_values(const Law& law, const StreamId& id);

/// Arrival times with these gaps. With `random_phase`, deterministic arrivals start anywhere in their period.
[[nodiscard]] Fill draw_times(const Law& gaps, bool random_phase, const StreamId& id);

/// Whole numbers below `count`, equally likely.
[[nodiscard]] Fill draw_choices(std::size_t count, const StreamId& id);

/// Numbers from 0 up to 1, equally likely.
[[nodiscard]] Fill draw_shares(const StreamId& id);

/// The whole number below `count` that such a share stands for.
[[nodiscard]] inline std::size_t index_at(double share, std::size_t count) {
  return std::min(count - 1, static_cast<std::size_t>(share * static_cast<double>(count)));
}

/// A sequence, one value at a time.
class Stream {
 public:
  explicit Stream(Fill fill) : fill_(std::move(fill)) {}

  double next() {
    if (used_ == block_size) [[unlikely]] {
      fill_(block_);
      used_ = 0;
    }
    return block_[used_++];
  }

 private:
  std::size_t used_ = block_size;
  Fill fill_;
  Block block_{};
};

}  // namespace queuegrid
