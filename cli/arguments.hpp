#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "validation/study.hpp"

namespace queuegrid {

enum class Format : std::uint8_t { table, json, csv };

enum class Input : std::uint8_t { scenarios, traces, trace_to_fit };

/// What the command line asks for.
struct Arguments {
  Input input = Input::scenarios;
  std::vector<std::string> paths;
  StudyOptions study;
  Format format = Format::table;
  bool all = false;
  bool verbose = false;
  std::string job_log;  ///< empty if not asked for, like the next
  std::string out;
};

/// The arguments, or the exit status if there is nothing to run: 0 after --help or --version.
/// Throws InputError if they are wrong.
[[nodiscard]] std::variant<Arguments, int> parse_arguments(int count, const char* const* words);

}  // namespace queuegrid
