#include "validation/campaign/campaign.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/keys.hpp"
#include "model/base/origin.hpp"
#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "validation/campaign/layout.hpp"
#include "validation/campaign/values.hpp"
#include "validation/results/digest.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

using KeyEntries = std::vector<std::pair<std::string, Field>>;

class CampaignReader {
 public:
  CampaignReader(const std::filesystem::path& path, const CampaignChanges& changes)
      : changes_(changes),
        origin_(file_origin(path.string())),
        document_(parse_toml(read_text_file(path, {origin_}, largest_toml_file), origin_)),
        root_(checked_root()) {
    campaign_.folder = (std::filesystem::canonical(path).parent_path() / "").string();
    campaign_.section.name = path.stem().string();
    if (const auto full = root_.find("full")) {
      full_.emplace(*full, "[full]",
                    std::vector<std::string>{"platforms", "traces", "most_traces", "set", "vary", "together",
                                             "simulate"});
    }
  }

  Campaign read() {
    const Field scenario = root_.require("scenario", R"("checkout.toml")");
    campaign_.scenario_path =
        scenario.text().starts_with('/') ? scenario.text() : campaign_.folder + scenario.text();
    campaign_.scenario_text = read_text_file(scenario.path().name, scenario.where(), largest_toml_file);
    campaign_.scenario_sha256 = sha256(campaign_.scenario_text);
    for (const auto& [key, value] : entries("set")) {
      campaign_.before.push_back(read_setting(key, value, campaign_.folder).change);
    }
    read_size();
    read_platforms();
    read_traces();
    read_varied();
    read_simulated();
    if (const auto engine = root_.find("engine")) {
      campaign_.engine = static_cast<Engine>(engine->choice(engine_names()));
    }
    if (const auto limit = root_.find("time_limit")) {
      campaign_.time_limit = limit->value(Dimension::time);
    }
    campaign_.time_limit = changes_.time_limit.value_or(campaign_.time_limit);
    read_layout(root_, campaign_.section);
    campaign_.section.about += traces_text_;
    std::ranges::copy_if(named_metrics(campaign_.section), std::back_inserter(campaign_.named),
                         [](const std::string& name) {
                           return has_parameter(measure_named(name).value_or(Measure{}).quantity);
                         });
    return std::move(campaign_);
  }

 private:
  [[nodiscard]] Fields checked_root() const {
    const Field root("the campaign", document_);
    if (document_.contains("source") || document_.contains("device")) {
      throw InputError({{origin_, 1},
                        "this is a scenario, not a campaign",
                        R"(write a file with scenario = "THIS.toml" and a [vary] table)"});
    }
    return {root, "the campaign", {"scenario", "platforms", "traces",     "traces_are", "most_traces",
                                   "channel",  "engine",    "time_limit", "set",        "vary",
                                   "together", "simulate",  "size",       "full",       "title",
                                   "about",    "table",     "figure",     "claim",      "conclusion"}};
  }

  [[nodiscard]] std::optional<Field> find(const char* key) const {
    const auto wider = changes_.full && full_ ? full_->find(key) : std::nullopt;
    return wider ? wider : root_.find(key);
  }

  /// Those under [full] replace the ones of their names.
  [[nodiscard]] KeyEntries entries(const char* key) const {
    const auto table = root_.find(key);
    KeyEntries all = table ? dotted_entries(*table) : KeyEntries{};
    if (const auto wider = changes_.full && full_ ? full_->find(key) : std::nullopt) {
      for (const auto& entry : dotted_entries(*wider)) {
        const auto same = std::ranges::find(all, entry.first, &KeyEntries::value_type::first);
        (same != all.end() ? *same : all.emplace_back(entry)) = entry;
      }
    }
    return all;
  }

  void read_size() {
    const auto table = root_.find("size");
    if (!table) {
      return;
    }
    const Fields fields(*table, "[size]", {"vary", "target", "max", "prices"});
    SizeRequest request{.key = fields.require("vary", R"("app.cores")").reference(),
                        .targets = fields.require("target", R"("web.response_time<=1s")").references()};
    if (const auto most = fields.find("max")) {
      request.most = {value_text(*most), most->where()};
    }
    if (const auto prices = fields.find("prices")) {
      request.prices = {(std::filesystem::path(campaign_.folder) / prices->text()).string(), prices->where()};
    }
    campaign_.size = request;
  }

  static void check_points(std::size_t points, const Field& last) {
    check_limit(points, most_points, "the campaign", "points", last.where());
  }

  /// A varied key that another replaces would label points with values that they do not have, and a set one
  /// would be lost.
  void require_effect(const std::string& key, const Field& field) const {
    for (const std::string& earlier : campaign_.section.keys) {
      if (earlier == key) {
        throw InputError({field.where(), fmt::format("{} is varied twice", key),
                          key == "platform" ? "list the platforms under platforms" : "keep one of them"});
      }
      if (replaces(key, earlier)) {
        throw InputError({field.where(), fmt::format("{} would replace the values of {}", key, earlier),
                          "keep one of them, or vary a whole law before its parts"});
      }
    }
    // Under --full, varying a key that the smaller campaign sets is the point.
    const auto fixed = (changes_.full && full_ ? *full_ : root_).find("set");
    for (const auto& [earlier, value] : fixed ? dotted_entries(*fixed) : KeyEntries{}) {
      if (replaces(key, earlier)) {
        throw InputError(
            {value.where(), fmt::format("the values of {} would replace this", key), "keep one of them"});
      }
    }
    for (const Override& rival : campaign_.after) {
      if (replaces(rival.key, key)) {
        throw InputError({{rival.option},
                          fmt::format("the campaign varies {}", key),
                          "leave out the option, or change the campaign"});
      }
    }
  }

  void add_axis(const KeyEntries& keys, const std::vector<std::vector<Setting>>& columns) {
    Axis axis{.steps = std::vector<std::vector<Setting>>(columns[0].size())};
    for (std::size_t column = 0; column < keys.size(); ++column) {
      const auto& [key, field] = keys[column];
      require_effect(key, field);
      if (campaign_.size && key == campaign_.size->key.name) {
        throw InputError({field.where(), key + " is both varied and sized", "keep one of them"});
      }
      if (key == "size.target" && !campaign_.size) {
        throw InputError({field.where(), "size.target is varied, but the campaign has no [size]", "add one"});
      }
      if (columns[column].size() != axis.steps.size()) {
        throw InputError({field.where(),
                          fmt::format("{} has {} values, and {} beside it has {}", key,
                                      columns[column].size(), keys[0].first, axis.steps.size()),
                          "give keys that vary together equally many"});
      }
      axis.keys.push_back(key);
      campaign_.section.keys.push_back(key);
      for (std::size_t step = 0; step < axis.steps.size(); ++step) {
        axis.steps[step].push_back(columns[column][step]);
      }
    }
    axis.simulated.assign(axis.steps.size(), true);
    campaign_.axes.push_back(std::move(axis));
    check_points(campaign_.count(), keys[0].second);
  }

  void read_platforms() {
    campaign_.after = changes_.overrides;
    const auto platforms = find("platforms");
    const auto given = std::ranges::find(campaign_.after, "platform", &Override::key);
    if (platforms && given == campaign_.after.end()) {
      add_axis({{"platform", *platforms}}, {read_settings("platform", *platforms, campaign_.folder)});
      return;
    }
    // The column is there even if it does not vary.
    const std::string own =
        parse_toml(campaign_.scenario_text, campaign_.scenario_path)["platform"].value_or("");
    campaign_.section.keys.emplace_back("platform");
    campaign_.axes.push_back(
        {{"platform"}, {{{given != campaign_.after.end() ? given->value : own}}}, {true}});
  }

  [[nodiscard]] std::string channel_with_trace(const Field& traces) const {
    if (const auto named = root_.find("channel")) {
      return named->text();
    }
    const toml::table scenario = parse_toml(campaign_.scenario_text, campaign_.scenario_path);
    const toml::array* channels = scenario["channel"].as_array();
    if (channels == nullptr || channels->size() != 1) {
      traces.refuse(
          "needs one channel to replay them",
          R"(give the scenario a [[channel]] with a trace; among several, choose with channel = "NAME")");
    }
    return scenario["channel"][0]["name"].value_or("");
  }

  void read_traces() {
    const auto traces = find("traces");
    if (!traces) {
      return;
    }
    campaign_.lists_traces = true;
    const std::string key = channel_with_trace(*traces) + ".trace";
    std::vector<Setting> all;
    for (const std::string& path : find_traces(changes_.traces)) {
      all.push_back(file_setting(key, std::filesystem::absolute(path).string(), path, {"--traces"}));
    }
    std::string origin = "from " + join(changes_.traces);
    if (all.empty()) {
      all = read_settings(key, *traces, campaign_.folder);
      const auto described = root_.find("traces_are");
      origin = described ? described->text() : "";
    }
    const auto most = find("most_traces");
    const std::size_t count =
        std::min<std::size_t>(all.size(), most ? most->whole(1, most_points) : most_points);
    std::vector<Setting> kept;
    kept.reserve(count);
    for (std::size_t index = 0; index < count; ++index) {
      kept.push_back(all[(2 * index + 1) * all.size() / (2 * count)]);
    }
    if (!origin.empty()) {
      traces_text_ = fmt::format("\n\nThe traces are {}{}.",
                                 count < all.size() ? fmt::format("{} of the {} ", count, all.size())
                                                    : fmt::format("the {} ", count),
                                 origin);
    }
    add_axis({{key, *traces}}, {kept});
  }

  void read_varied() {
    std::vector<KeyEntries> groups;
    if (const auto together = find("together")) {
      for (const Field& table : together->one_or_more()) {
        if (groups.emplace_back(dotted_entries(table)).empty()) {
          table.refuse("is empty", "list keys under it, each with equally many values");
        }
      }
    }
    for (const auto& entry : entries("vary")) {
      groups.push_back({entry});
    }
    // Counting the values is far cheaper than writing them all out.
    std::size_t points = campaign_.count();
    for (const KeyEntries& group : groups) {
      check_points(points *= count_settings(group[0].first, group[0].second), group[0].second);
    }
    for (const KeyEntries& group : groups) {
      std::vector<std::vector<Setting>> columns;
      for (const auto& [key, values] : group) {
        columns.push_back(read_settings(key, values, campaign_.folder));
      }
      add_axis(group, columns);
    }
  }

  void read_simulated() {
    const auto simulate = find("simulate");
    if (simulate && !simulate->node().is_table()) {
      campaign_.simulates = simulate->flag();
      return;
    }
    for (const auto& entry : simulate ? dotted_entries(*simulate) : KeyEntries{}) {
      const auto axis = std::ranges::find_if(
          campaign_.axes, [&](const Axis& each) { return std::ranges::count(each.keys, entry.first) > 0; });
      if (axis == campaign_.axes.end()) {
        throw InputError({entry.second.where(), "the campaign does not vary " + entry.first,
                          suggest(entry.first, campaign_.section.keys)});
      }
      choose_steps(*axis, std::ranges::find(axis->keys, entry.first) - axis->keys.begin(), entry.second);
    }
  }

  static void choose_steps(Axis& axis, std::size_t column, const Field& choice) {
    axis.simulated.assign(axis.steps.size(), false);
    if (choice.node().is_table()) {
      const std::size_t every =
          Fields(choice, "[simulate]", {"every"}).require("every", "4").whole(1, most_points);
      for (std::size_t step = every / 2; step < axis.steps.size(); step += every) {
        axis.simulated[step] = true;
      }
      return;
    }
    for (const Field& value : choice.one_or_more()) {
      bool found = false;
      for (std::size_t step = 0; step < axis.steps.size(); ++step) {
        if (axis.steps[step][column].text == value_text(value)) {
          axis.simulated[step] = found = true;
        }
      }
      if (!found) {
        value.refuse("is not among the values of " + axis.keys[column],
                     "choose some of those, or write { every = 4 }");
      }
    }
  }

  const CampaignChanges& changes_;
  std::string origin_;
  toml::table document_;
  Fields root_;
  std::optional<Fields> full_;
  std::string traces_text_;
  Campaign campaign_;
};

}  // namespace

std::size_t Campaign::count() const {
  std::size_t points = 1;
  for (const Axis& axis : axes) {
    points *= axis.steps.size();
  }
  return points;
}

Point point_of(const Campaign& campaign, std::size_t index) {
  Point point{.overrides = campaign.before, .simulates = campaign.simulates, .size = campaign.size};
  std::size_t stride = campaign.count();
  for (const Axis& axis : campaign.axes) {
    stride /= axis.steps.size();
    const std::size_t step = index / stride % axis.steps.size();
    point.simulates &= axis.simulated[step];
    for (const auto& [text, change] : axis.steps[step]) {
      point.values.push_back(text);
      if (change.key == "size.target" && point.size) {
        point.size->targets = {{text, blame(change.option)}};
      } else if (!change.key.empty() && !is_label(change.key)) {
        point.overrides.push_back(change);
      }
    }
  }
  point.overrides.insert(point.overrides.end(), campaign.after.begin(), campaign.after.end());
  return point;
}

Campaign read_campaign(const std::filesystem::path& path, const CampaignChanges& changes) {
  return CampaignReader(path, changes).read();
}

}  // namespace queuegrid
