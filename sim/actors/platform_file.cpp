#include "sim/actors/platform_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <pugixml.hpp>
#include <set>
#include <sstream>

#include "model/scenario.hpp"
#include "model/text.hpp"
#include "model/text_file.hpp"

namespace queuegrid {
namespace {

constexpr int deepest_nesting = 100;
constexpr double most_hosts = 1e6;

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    if (letter == '&') {
      safe += "&amp;";
    } else if (letter == '<') {
      safe += "&lt;";
    } else if (letter == '"') {
      safe += "&quot;";
    } else {
      safe += letter;
    }
  }
  return safe;
}

class PlatformRewriter {
 public:
  explicit PlatformRewriter(const Reference& file)
      : file_(file.name), text_(read_text_file(file.name, file.where)) {
    for (std::size_t offset = 0; offset < text_.size(); ++offset) {
      if (text_[offset] == '\n') {
        line_ends_.push_back(static_cast<std::ptrdiff_t>(offset));
      }
    }
  }

  PlatformFile rewrite() {
    // pugixml expands no entity that a DOCTYPE defines, and the DOCTYPE is not passed on.
    pugi::xml_document document;
    const auto parsed =
        document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError({locate(parsed.offset),
                        "this is not well-formed XML: " + lower_case(parsed.description()),
                        "check that every tag and quote is closed, and that the file is complete"});
    }
    const pugi::xml_node root = document.document_element();
    if (std::string_view(root.name()) != "platform") {
      refuse(root, fmt::format("the file holds <{}>, not <platform>", root.name()),
             "name a SimGrid platform file");
    }
    if (const std::string_view version = root.attribute("version").value();
        version != "4" && version != "4.1") {
      refuse(root, fmt::format("the platform's version is \"{}\"", version),
             R"(write <platform version="4.1">; SimGrid's simgrid_update_xml converts older files)");
    }
    if (!root.next_sibling().empty()) {
      refuse(root.next_sibling(), "there is more after </platform>", "move it inside, or remove it");
    }
    for (const pugi::xml_node child : root.children()) {
      copy(child, 1);
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] Location locate(std::ptrdiff_t offset) const {
    return {file_,
            static_cast<std::size_t>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin()) + 1};
  }

  [[noreturn]] void refuse(pugi::xml_node node, const std::string& cause, const std::string& fix) const {
    throw InputError({locate(node.offset_debug()), cause, fix});
  }

  void copy(pugi::xml_node node, int depth) {  // NOLINT(misc-no-recursion): bounded by deepest_nesting
    const std::string tag = node.name();
    if (depth > deepest_nesting) {
      refuse(node, fmt::format("elements are nested more than {} deep", deepest_nesting),
             "flatten the zones");
    }
    if (node.type() != pugi::node_element) {
      refuse(node, "there is text outside any tag", "remove it, or put it in <!-- a comment -->");
    }
    if (is_left_out(node)) {
      return;
    }
    check(node);
    for (const std::size_t line = locate(node.offset_debug()).line; line_ < line; ++line_) {
      result_.xml += '\n';
    }
    result_.xml += "<" + tag;
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (std::string_view(attribute.name()).ends_with("_file")) {
        note_profile(node, attribute);
      } else {
        result_.xml += fmt::format(" {}=\"{}\"", attribute.name(), escaped(trim(attribute.value())));
      }
    }
    if (tag == "link" && node.attribute("latency").empty()) {
      result_.xml += R"( latency="0s")";
    }
    result_.xml += '>';
    for (const pugi::xml_node child : node.children()) {
      copy(child, depth + 1);
    }
    result_.xml += "</" + tag + ">";
  }

  /// Settings could change the models or write files. Profiles are played by us.
  bool is_left_out(pugi::xml_node node) {
    const std::string_view tag = node.name();
    if (tag == "config") {
      result_.notes.push_back(fmt::format("The <config> at {} is not used: queuegrid sets up SimGrid itself.",
                                          to_string(locate(node.offset_debug()))));
    } else if (tag == "trace") {
      note_trace(node);
    } else if (tag == "trace_connect") {
      connect_trace(node);
    } else if (tag == "actor" || tag == "process") {
      refuse(node, "this is a SimGrid deployment, not a platform",
             "name the file that lists hosts and links");
    }
    return tag == "config" || tag == "trace" || tag == "trace_connect";
  }

  void note_profile(pugi::xml_node node, pugi::xml_attribute attribute) {
    const std::string_view tag = node.name();
    const std::vector<std::string> known =
        tag == "link" ? std::vector<std::string>{"bandwidth_file", "latency_file", "state_file"}
                      : std::vector<std::string>{"speed_file", "availability_file", "state_file"};
    if ((tag != "link" && tag != "host" && tag != "peer") ||
        std::ranges::find(known, attribute.name()) == known.end()) {
      refuse(node, fmt::format("<{}> has no attribute {}", tag, attribute.name()),
             "remove it, or mend its name");
    }
    if (trim(attribute.value()).empty()) {
      return;
    }
    const std::string_view key = attribute.name();
    const std::string id(trim(node.attribute("id").value()));
    add_profile((tag == "link" ? result_.link_profiles : result_.host_profiles)[id], key == "state_file",
                key == "latency_file", profile_file(node, attribute));
  }

  [[nodiscard]] ProfileSource profile_file(pugi::xml_node node, pugi::xml_attribute attribute) const {
    const std::filesystem::path path = std::filesystem::path(file_).parent_path() / attribute.value();
    if (std::error_code unreadable; !exists(path, unreadable)) {
      refuse(node, fmt::format("the profile \"{}\" does not exist", attribute.value()),
             "give its path relative to the platform file");
    }
    return {{path.string(), locate(node.offset_debug())}};
  }

  static void add_profile(ProfileSources& profiles, bool of_state, bool of_latency,
                          const ProfileSource& source) {
    if (of_latency) {
      profiles.latency_at = source.file.where;
    } else {
      (of_state ? profiles.state : profiles.rate) = source;
    }
  }

  void note_trace(pugi::xml_node node) {
    const pugi::xml_attribute file = node.attribute("file");
    const double period = parse_number(trim(node.attribute("periodicity").as_string("0"))).value_or(never);
    if (!std::isfinite(period)) {
      refuse(node, "the periodicity is not a number", "write it in seconds, without a unit");
    }
    ProfileSource source = trim(file.value()).empty()
                               ? ProfileSource{{file_, locate(node.offset_debug())}, node.text().get()}
                               : profile_file(node, file);
    source.period = std::max(0.0, period);
    traces_[node.attribute("id").value()] = source;
  }

  void connect_trace(pugi::xml_node node) {
    const std::string kind = node.attribute("kind").as_string("HOST_AVAIL");
    const std::vector<std::string> kinds{"SPEED", "HOST_AVAIL", "BANDWIDTH", "LINK_AVAIL", "LATENCY"};
    if (std::ranges::find(kinds, kind) == kinds.end()) {
      refuse(node, fmt::format("the kind \"{}\" is unknown", kind), suggest(kind, kinds));
    }
    const auto trace = traces_.find(node.attribute("trace").value());
    if (trace == traces_.end()) {
      refuse(node, fmt::format("no <trace> above has the id \"{}\"", node.attribute("trace").value()),
             "declare it before it is connected");
    }
    auto& profiles = kind == "SPEED" || kind == "HOST_AVAIL" ? result_.host_profiles : result_.link_profiles;
    add_profile(profiles[node.attribute("element").value()], kind.ends_with("_AVAIL"), kind == "LATENCY",
                trace->second);
  }

  void check_wattage(pugi::xml_node node) const {
    const std::string_view id = node.attribute("id").value();
    const std::string value = node.attribute("value").value();
    const bool single = id == "wattage_off";
    if ((single || id == "wattage_per_state" || id == "wattage_range") &&
        !parse_wattage(single ? value + ":0" : value, 0)) {
      refuse(node, fmt::format("{} is \"{}\", which is not a usable wattage", id, value),
             single ? "write a number of watts, such as 10"
                    : R"(write watts as "idle:full", or for a host "idle:least:full")");
    }
  }

  void check(pugi::xml_node node) {
    const std::string tag = node.name();
    std::set<std::string_view> seen;
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (!seen.insert(attribute.name()).second) {
        refuse(node, fmt::format("<{}> has two attributes {}", tag, attribute.name()), "remove one");
      }
    }
    if (tag == "host" || tag == "link") {
      check_unique(node, fmt::format("the {} \"{}\"", tag, node.attribute("id").value()));
    } else if (tag == "route") {
      check_unique(node, fmt::format(R"(the route from "{}" to "{}")", node.attribute("src").value(),
                                     node.attribute("dst").value()));
    }
    if (const pugi::xml_attribute cores = node.attribute("core")) {
      const double count = parse_number(cores.value()).value_or(0);
      if (!(count >= 1 && count <= 1e9) || count != std::floor(count)) {
        refuse(node, fmt::format("core is \"{}\", which is not a usable count", cores.value()),
               "write a whole number of 1 or more");
      }
    }
    for (const char* key : {"speed", "bandwidth", "bw", "bb_bw"}) {
      check_amount(node, key);
    }
    count_hosts(node);
    if (tag == "prop") {
      check_wattage(node);
    }
    if (const pugi::xml_attribute routing = node.attribute("routing")) {
      static const std::vector<std::string> known{"Full",    "Floyd",   "Dijkstra", "DijkstraCache",
                                                  "Cluster", "Vivaldi", "None",     "Wifi"};
      if (std::ranges::none_of(known, [&](const std::string& name) {
            return lower_case(name) == lower_case(trim(routing.value()));
          })) {
        refuse(node, fmt::format("the routing \"{}\" is unknown", routing.value()),
               suggest(routing.value(), known));
      }
    }
  }

  void check_unique(pugi::xml_node node, const std::string& what) {
    if (const auto [first, is_new] = declared_.emplace(what, locate(node.offset_debug()).line); !is_new) {
      refuse(node, fmt::format("{} is already declared on line {}", what, first->second),
             "rename or remove one");
    }
  }

  /// SimGrid takes zero and negative amounts without a word. In a list of power states, only the first
  /// counts.
  void check_amount(pugi::xml_node node, const char* key) const {
    const pugi::xml_attribute attribute = node.attribute(key);
    const std::string_view text = trim(attribute.value());
    const std::string_view first = text.substr(0, text.find_first_of(",;"));
    const std::size_t digits = first.find_last_of("0123456789") + 1;
    const double amount = parse_number(first.substr(0, digits)).value_or(0);
    if (!attribute.empty() && (amount < 0 || (amount == 0 && std::string_view(key) != "bb_bw"))) {
      refuse(node, fmt::format("{} is \"{}\", which is not a positive amount", key, text),
             R"(write one with its unit, such as speed="1Gf" or bandwidth="125MBps")");
    }
    if (digits == first.size() && first.size() < text.size()) {
      refuse(node,
             fmt::format("{} is \"{}\", which SimGrid would read as a list that starts with {}", key, text,
                         first),
             "use a decimal point, or give each item of the list its unit");
    }
  }

  void count_hosts(pugi::xml_node node) {
    std::istringstream ranges(node.attribute("radical").value());
    for (std::string range; std::getline(ranges, range, ',');) {
      const std::size_t dash = range.find('-');
      const auto low = parse_number(range.substr(0, dash));
      const auto high = dash == std::string::npos ? low : parse_number(range.substr(dash + 1));
      if (!low || !high || !(*low <= *high)) {
        refuse(node, fmt::format("the radical \"{}\" is not a rising range", range),
               R"(write one such as "0-15,20")");
      }
      if (hosts_ += *high - *low + 1; hosts_ > most_hosts) {
        refuse(node, fmt::format("the platform has more than {:.0f} hosts", most_hosts), "use a smaller one");
      }
    }
  }

  std::string file_;
  std::string text_;
  std::vector<std::ptrdiff_t> line_ends_;
  std::map<std::string, std::size_t> declared_;
  std::map<std::string, ProfileSource> traces_;  ///< by id
  double hosts_ = 0;
  std::size_t line_ = 1;
  PlatformFile result_;
};

}  // namespace

PlatformFile read_platform_file(const Reference& file) {
  return PlatformRewriter(file).rewrite();
}

}  // namespace queuegrid
