#include "traces/iperf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <tuple>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

/// Up to this share of lost datagrams, a sender's rates stand for the receiver's.
constexpr double most_lost = 0.01;

bool is_measured(const IperfTest& test) {
  return std::ranges::any_of(test.flows, [](const auto& flow) { return !flow.second.intervals.empty(); });
}

std::string quoted_error(const IperfTest& test) {
  return fmt::format("iperf3 reported the error \"{}\"", test.error.substr(0, 200));
}

/// What the option column asks for: "sum_bidir_reverse", "test2" or "test2.sum_bidir_reverse".
struct Choice {
  std::optional<std::size_t> test;  ///< from 1, among those with intervals
  std::string flow = main_flow;
};

Choice read_choice(std::string_view column) {
  Choice choice;
  if (column.starts_with("test")) {
    const std::string_view digits = column.substr(4, column.find('.') - 4);
    const char* end = std::to_address(digits.end());
    std::size_t number = 0;
    if (std::from_chars(std::to_address(digits.begin()), end, number).ptr == end) {
      choice.test = number;
      column.remove_prefix(std::min(column.size(), digits.size() + 5));
    }
  }
  choice.flow = column.empty() ? main_flow : column;
  return choice;
}

const IperfFlow& flow_of(const IperfTest& test, const std::string& name) {
  const auto found = test.flows.find(name);
  if (found == test.flows.end()) {
    throw InputError({test.where, fmt::format("the test has no intervals of \"{}\"", name),
                      "use the column sum, or sum_bidir_reverse for a run with --bidir"});
  }
  return found->second;
}

/// Puts tests end to end, and collects what the user should know of them.
class Joiner {
 public:
  explicit Joiner(std::string flow) : name_(std::move(flow)) {}

  void add(const IperfTest& test) {
    const IperfFlow& own = flow_of(test, name_);
    const bool asks_server = own.is_sent && test.server && test.server->flows.contains(name_);
    if (asks_server) {
      remark("as the server received it, from its output in the file");
      add_rows(flow_of(*test.server, name_), 1);
    } else {
      remark(fmt::format("as the {} {} it", test.is_server ? "server" : "client",
                         own.is_sent ? "sent" : "received"));
      add_rows(own, own.is_sent && test.is_udp ? delivered_share(test, own) : 1);
    }
    if (test.flows.size() > 1) {
      remark(fmt::format("the column {} has the other direction",
                         name_ == main_flow ? reverse_flow : main_flow));
    }
    if (test.has_target) {
      remark("the run had a target bitrate, so this may be offered load and not capacity");
    }
    if (!test.error.empty()) {
      remark(quoted_error(test) + ", so the run may be cut short");
    } else if (!test.has_summary) {
      remark("the closing summary is missing, so the run may be cut short");
    }
  }

  void remark(const std::string& text) {
    if (trace_.description.find(text) == std::string::npos && trace_.description.size() < 2000) {
      trace_.description += "; " + text;
    }
  }

  [[nodiscard]] Trace take() { return std::move(trace_); }

 private:
  /// A UDP sender keeps its pace whatever the link does.
  double delivered_share(const IperfTest& test, const IperfFlow& flow) {
    if (!flow.lost || *flow.lost > most_lost) {
      throw InputError(
          {test.where,
           fmt::format(
               "these are the rates at which UDP was sent, not those that the link carried: {}{}",
               flow.lost ? fmt::format("{:.3g}% was lost, and the file does not tell when", 100 * *flow.lost)
                         : "the file does not tell how much arrived",
               test.error.empty() ? "" : "; " + quoted_error(test)),
           test.is_server ? "use the client's output, since it received"
                          : "use the server's output, or record again with --get-server-output"});
    }
    remark(*flow.lost > 0
               ? fmt::format("the {:.2g}% that was lost is taken off every row alike", 100 * *flow.lost)
               : "nothing was lost");
    return 1 - *flow.lost;
  }

  void add_rows(const IperfFlow& flow, double share) {
    const IperfInterval* last = nullptr;
    for (const IperfInterval& interval : flow.intervals) {
      if (last != nullptr && last->start && interval.start) {
        // A server whose client breaks off reports its last interval twice.
        if (*interval.start == *last->start && interval.row.duration == last->row.duration) {
          continue;
        }
        if (*interval.start - *last->start > 1.5 * last->row.duration + 0.01) {
          remark("some intervals are missing, and their time is left out");
        }
      }
      trace_.rows.push_back({interval.row.duration, share * interval.row.rate});
      last = &interval;
    }
  }

  std::string name_;
  Trace trace_;
};

/// Only tests of one path make one trace.
void require_alike(const std::vector<const IperfTest*>& tests, const std::string& flow) {
  const auto path = [&](const IperfTest* test) {
    return std::tuple(test->peer, test->is_udp, test->is_server, flow_of(*test, flow).is_sent);
  };
  for (const IperfTest* test : tests) {
    if (path(test) != path(tests.front())) {
      throw InputError(
          {test->where,
           fmt::format("the file holds {} tests, and this one has another direction, protocol or peer than "
                       "the first",
                       tests.size()),
           fmt::format("choose one with the option column: test1 to test{}", tests.size())});
    }
  }
}

}  // namespace

std::shared_ptr<const IperfTest> last_measured(const std::vector<IperfTest>& tests) {
  const auto last = std::find_if(tests.rbegin(), tests.rend(), is_measured);
  return last == tests.rend() ? nullptr : std::make_shared<const IperfTest>(*last);
}

Trace iperf_trace(const std::vector<IperfTest>& tests, const TraceText& source, std::string_view format) {
  source.allow_options("iperf3", {"column"});
  std::vector<const IperfTest*> measured;
  const IperfTest* failed = nullptr;
  for (const IperfTest& test : tests) {
    if (is_measured(test)) {
      measured.push_back(&test);
    } else if (failed == nullptr && !test.error.empty()) {
      failed = &test;
    }
  }
  if (measured.empty()) {
    throw InputError(
        {failed != nullptr ? failed->where : Location{source.file, 1},
         "the file has no intervals that count" + (failed != nullptr ? ": " + quoted_error(*failed) : ""),
         "record again, and keep the line or entry of each interval"});
  }
  const Choice choice = read_choice(source.options.column.value_or(""));
  const std::size_t count = measured.size();
  if (choice.test) {
    if (*choice.test < 1 || *choice.test > count) {
      throw InputError({{source.file},
                        fmt::format("the file has no test{}", *choice.test),
                        fmt::format("use the column test1{}",
                                    count > 1 ? fmt::format(" to test{}", count) : std::string())});
    }
    measured = {measured[*choice.test - 1]};
  }
  require_alike(measured, choice.flow);
  Joiner joiner(choice.flow);
  if (count > 1) {
    joiner.remark(choice.test ? fmt::format("test {} of {}", *choice.test, count)
                              : fmt::format("{} tests are joined without the pauses between them, and the "
                                            "column test1 is the first alone",
                                            count));
  }
  for (const IperfTest* test : measured) {
    joiner.add(*test);
  }
  if (failed != nullptr) {
    joiner.remark(quoted_error(*failed) + ", so a test may be missing or cut short");
  }
  Trace trace = joiner.take();
  trace.description = fmt::format("{} of {}; each row lasts its seconds, and omitted ones are skipped{}",
                                  format, choice.flow, trace.description);
  return trace;
}

}  // namespace queuegrid
