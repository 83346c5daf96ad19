#pragma once

// How large an input may be.
//
// The readers check these limits, so that an oversized input gets a message instead of using up memory or
// time. docs/input-files.md lists them for users.

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;
inline constexpr std::size_t largest_toml_file = 4 * mebibyte;
inline constexpr std::size_t largest_platform_file = 64 * mebibyte;
inline constexpr std::size_t largest_data_file = 1024 * mebibyte;

inline constexpr std::size_t deepest_nesting = 100;  ///< in TOML, JSON and XML

// Of a scenario.
inline constexpr std::size_t most_elements = 10'000;
inline constexpr std::size_t most_devices = 1000;
inline constexpr std::int64_t most_cores = 200'000;    ///< over all VMs
inline constexpr std::int64_t most_streams = 100'000;  ///< over all sources; a merged source counts once
inline constexpr std::size_t most_cells = 1'000'000;   ///< copies times classes, over all VMs
inline constexpr std::size_t longest_path = 1000;      ///< elements that one source's jobs can reach
inline constexpr std::size_t most_flows = 2'000'000;   ///< pairs of hosts, over all sources and hops
inline constexpr std::size_t most_chain_states = 200;
inline constexpr std::int64_t most_listed_states = 10'000;     ///< the N of a metric state_N
inline constexpr std::size_t most_counted_states = 1'000'000;  ///< those up to the highest N, over all copies
inline constexpr std::size_t most_asked_metrics =
    100'000;  ///< states and further percentiles, over all copies

// Of a platform. SimGrid keeps a route for each pair in a zone, and Floyd's algorithm is cubic.
inline constexpr std::size_t most_tags = 2'000'000;
inline constexpr std::size_t most_hosts = 1'000'000;
inline constexpr std::size_t most_in_full_zone = 20'000;
inline constexpr std::size_t most_in_floyd_zone = 5000;

inline constexpr std::size_t most_bins = 20'000'000;   ///< of a Mahimahi trace
inline constexpr std::size_t most_points = 1'000'000;  ///< of a campaign

/// Refuses with "WHOLE has more than LIMIT WHAT".
void check_limit(std::size_t count, std::size_t limit, std::string_view whole, std::string_view what,
                 const Location& where);

/// Refuses TOML or JSON that starts at `file` and is nested too deeply. It goes before their parsers, which
/// recurse or allocate for each level.
void check_nesting(std::string_view text, const Location& file);

}  // namespace queuegrid
