#include "sim/actors/platform_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <pugixml.hpp>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/base/units.hpp"
#include "model/system/scenario.hpp"
#include "sim/actors/platform_checks.hpp"

namespace queuegrid {
namespace {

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
      : file_(file.name), text_(read_text_file(file.name, file.where, largest_platform_file)) {
    check_limit(std::ranges::count(text_, '<'), most_tags, "the platform", "tags", {file_});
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
        parse_number(version) != 4 && parse_number(version) != 4.1) {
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

  void note(pugi::xml_node node, const char* what, const char* why) {
    result_.notes.push_back(
        fmt::format("The {} at {} is not used: {}.", what, to_string(locate(node.offset_debug())), why));
  }

  void copy(pugi::xml_node node,
            std::size_t depth) {  // NOLINT(misc-no-recursion): bounded by deepest_nesting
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
    checks_.check(node);
    if (tag == "peer" && parse_value(value_of(node.attribute("lat")), Dimension::time) > 0) {
      note(node, "lat of the <peer>", "SimGrid takes its latency from the third of its coordinates");
    }
    for (const std::size_t line = locate(node.offset_debug()).line; line_ < line; ++line_) {
      result_.xml += '\n';
    }
    result_.xml += "<" + tag;
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (std::string_view(attribute.name()).ends_with("_file")) {
        note_profile(node, attribute);
      } else {
        result_.xml += fmt::format(" {}=\"{}\"", attribute.name(), escaped(value_of(attribute)));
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
      note(node, "<config>", "queuegrid sets up SimGrid itself");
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
    if (key == "availability_file" && !value_of(node.attribute("speed_file")).empty()) {
      note(node, "availability_file", "speed_file replaces it");
      return;
    }
    const std::string id = value_of(node.attribute("id"));
    add_profile(node, (tag == "link" ? result_.link_profiles : result_.host_profiles)[id],
                key == "state_file", key == "latency_file", profile_file(node, attribute));
  }

  [[nodiscard]] ProfileSource profile_file(pugi::xml_node node, pugi::xml_attribute attribute) const {
    const std::filesystem::path path = std::filesystem::path(file_).parent_path() / attribute.value();
    if (std::error_code unreadable; !exists(path, unreadable)) {
      refuse(node, fmt::format("the profile \"{}\" does not exist", attribute.value()),
             "give its path relative to the platform file");
    }
    return {{path.string(), locate(node.offset_debug())}};
  }

  void add_profile(pugi::xml_node node, ProfileSources& profiles, bool of_state, bool of_latency,
                   const ProfileSource& source) const {
    if (of_latency) {
      profiles.latency_at = source.file.where;
      return;
    }
    std::optional<ProfileSource>& own = of_state ? profiles.state : profiles.rate;
    if (own) {
      refuse(node,
             fmt::format("this host or link already has such a profile, from line {}", own->file.where.line),
             "keep one of the two");
    }
    own = source;
  }

  /// Comments and CDATA cut the text into pieces. Each stays on its line, counted from the tag's.
  [[nodiscard]] std::string lines_of(pugi::xml_node trace) const {
    std::string lines;
    std::size_t line = locate(trace.offset_debug()).line;
    for (const pugi::xml_node piece : trace.children()) {
      if (piece.type() == pugi::node_element) {
        refuse(piece, fmt::format("there is a <{}> inside a <trace>", piece.name()),
               "close the <trace> before it");
      }
      for (; line < locate(piece.offset_debug()).line; ++line) {
        lines += '\n';
      }
      const std::string_view text = piece.value();
      lines += text;
      line += std::ranges::count(text, '\n');
    }
    return lines;
  }

  void note_trace(pugi::xml_node node) {
    const pugi::xml_attribute file = node.attribute("file");
    const double period = parse_number(trim(node.attribute("periodicity").as_string("0"))).value_or(never);
    if (!std::isfinite(period)) {
      refuse(node, "the periodicity is not a number", "write it in seconds, without a unit");
    }
    checks_.check(node);
    const bool is_inline = value_of(file).empty();
    if (!is_inline && period > 0) {
      note(node, "periodicity of the <trace>",
           "as in SimGrid, a file repeats only by a PERIODICITY or LOOPAFTER line");
    }
    traces_[node.attribute("id").value()] =
        is_inline ? ProfileSource{{file_, locate(node.offset_debug())}, lines_of(node), std::max(0.0, period)}
                  : profile_file(node, file);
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
    const bool of_host = kind == "SPEED" || kind == "HOST_AVAIL";
    const std::string element = value_of(node.attribute("element"));
    result_.connections.push_back({{element, locate(node.offset_debug())}, of_host});
    add_profile(node, (of_host ? result_.host_profiles : result_.link_profiles)[element],
                kind.ends_with("_AVAIL"), kind == "LATENCY", trace->second);
  }

  std::string file_;
  std::string text_;
  std::vector<std::ptrdiff_t> line_ends_;
  PlatformChecks checks_{[this](pugi::xml_node node) { return locate(node.offset_debug()); }};
  std::map<std::string, ProfileSource> traces_;  ///< by id

  std::size_t line_ = 1;
  PlatformFile result_;
};

}  // namespace

PlatformFile read_platform_file(const Reference& file) {
  return PlatformRewriter(file).rewrite();
}

}  // namespace queuegrid
