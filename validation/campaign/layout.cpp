#include "validation/campaign/layout.hpp"

#include <algorithm>

#include "model/base/text.hpp"
#include "model/system/metrics.hpp"
#include "validation/campaign/values.hpp"

namespace queuegrid {
namespace {

class LayoutReader {
 public:
  LayoutReader(const Fields& fields, std::vector<std::string> keys)
      : fields_(fields), keys_(std::move(keys)) {
    if (std::ranges::any_of(keys_, [](const std::string& key) { return key.ends_with(".trace"); })) {
      keys_.emplace_back("folder");
    }
  }

  [[nodiscard]] std::string text(const char* key) const {
    const auto field = fields_.find(key);
    return field ? field->text() : "";
  }

  enum class Names : std::uint8_t { anything, metrics, keys, keys_or_metrics };

  [[nodiscard]] std::vector<std::string> names(const char* key, Names kind) const {
    std::vector<std::string> all;
    const auto field = fields_.find(key);
    for (const Field& item : field ? field->one_or_more() : std::vector<Field>{}) {
      check(item, all.emplace_back(item.text()), kind);
    }
    return all;
  }

  [[nodiscard]] std::string name(const char* key, Names kind) const {
    if (const auto field = fields_.find(key)) {
      check(*field, field->text(), kind);
    }
    return text(key);
  }

  [[nodiscard]] Filter where() const {
    Filter filter;
    if (const auto table = fields_.find("where")) {
      for (const auto& [key, values] : dotted_entries(*table)) {
        check(values, key, Names::keys);
        std::ranges::transform(values.one_or_more(), std::back_inserter(filter[key]), value_text);
      }
    }
    return filter;
  }

 private:
  void check(const Field& field, const std::string& name, Names kind) const {
    const bool is_key = std::ranges::find(keys_, name) != keys_.end();
    const bool is_metric = name.find('.') != std::string::npos && measure_named(name);
    if (kind == Names::metrics && !is_metric) {
      field.refuse("is not a metric", "name one such as \"app.response_time\"");
    }
    if ((kind == Names::keys && !is_key) || (kind == Names::keys_or_metrics && !is_key && !is_metric)) {
      throw InputError({field.where(), "the campaign does not vary \"" + name + "\"", suggest(name, keys_)});
    }
  }

  const Fields& fields_;
  std::vector<std::string> keys_;
};

using enum LayoutReader::Names;

FigureSpec read_figure(const Field& table, const std::vector<std::string>& varied) {
  const Fields fields(table, "[[figure]]",
                      {"title", "kind", "x", "x_label", "y", "series", "methods", "against", "log", "where"});
  const LayoutReader reader(fields, varied);
  FigureSpec figure{.title = fields.require("title", R"("Response time")").text()};
  if (const auto kind = fields.find("kind")) {
    static_cast<void>(kind->choice({"curve", "error", "scatter", "error-cdf", "distribution"}));
    figure.kind = kind->text();
  }
  if (figure.kind != "error-cdf" && figure.kind != "distribution") {
    static_cast<void>(fields.require("x", R"("app.cores")"));
  }
  static_cast<void>(fields.require("y", R"("web.response_time")"));
  if (const auto log = fields.find("log")) {
    static_cast<void>(log->choice({"x", "y", "xy"}));
  }
  figure.x = reader.name("x", keys_or_metrics);
  figure.x_label = reader.text("x_label");
  figure.y = reader.names("y", metrics);
  figure.series = reader.names("series", keys_or_metrics);
  figure.methods = reader.names("methods", anything);
  figure.against = reader.text("against");
  figure.log = reader.text("log");
  figure.where = reader.where();
  return figure;
}

ClaimSpec read_claim(const Field& table, const std::vector<std::string>& varied) {
  const Fields fields(
      table, "[[claim]]",
      {"about", "metrics", "method", "against", "remark", "headline", "where", "by", "quoted"});
  const LayoutReader reader(fields, varied);
  static_cast<void>(fields.require("metrics", R"(["web.response_time"])"));
  ClaimSpec claim{.about = fields.require("about", R"("Erlang C")").text(),
                  .metrics = reader.names("metrics", metrics),
                  .method = fields.require("method", R"("erlang-c")").text(),
                  .against = reader.text("against"),
                  .remark = reader.text("remark"),
                  .where = reader.where(),
                  .by = reader.name("by", keys)};
  if (const auto headline = fields.find("headline")) {
    claim.headline = headline->flag();
  }
  if (const auto quoted = fields.find("quoted")) {
    for (const Field& entry : quoted->entries()) {
      claim.quoted[entry.key()] = entry.value(Dimension::share);
    }
  }
  return claim;
}

ConclusionSpec read_conclusion(const Field& table, const std::vector<std::string>& varied) {
  const Fields fields(table, "[[conclusion]]",
                      {"about", "metric", "expect", "along", "method", "remark", "headline", "where"});
  const LayoutReader reader(fields, varied);
  const Field metric = fields.require("metric", R"("web.response_time")");
  const Field expect = fields.require("expect", R"("rises")");
  if (expect.choice({"mostly", "rises", "falls"}) > 0) {
    static_cast<void>(fields.require("along", R"("app.cores")"));
  } else if (const auto along = fields.find("along")) {
    along->refuse("has no effect beside expect = \"mostly\"", R"(remove it, or expect "rises" or "falls")");
  } else if (const auto measure = measure_named(metric.text()); measure &&
                                                                measure->quantity != Quantity::burstable &&
                                                                !traits_of(measure->quantity).is_share()) {
    metric.refuse("is no share, so it cannot be \"mostly\" above one half", R"(expect "rises" or "falls")");
  }
  const auto headline = fields.find("headline");
  return {.about = fields.require("about", R"("More cores shorten the wait")").text(),
          .metric = reader.name("metric", metrics),
          .expect = expect.text(),
          .along = reader.name("along", keys_or_metrics),
          .method = reader.text("method"),
          .remark = reader.text("remark"),
          .headline = headline && headline->flag(),
          .where = reader.where()};
}

}  // namespace

void read_layout(const Fields& root, Section& section) {
  const LayoutReader reader(root, section.keys);
  section.title = reader.text("title");
  section.about = reader.text("about");
  section.table = reader.names("table", metrics);
  if (const auto figures = root.find("figure")) {
    for (const Field& table : figures->one_or_more()) {
      section.figures.push_back(read_figure(table, section.keys));
    }
  }
  if (const auto claims = root.find("claim")) {
    for (const Field& table : claims->one_or_more()) {
      section.claims.push_back(read_claim(table, section.keys));
    }
  }
  if (const auto conclusions = root.find("conclusion")) {
    for (const Field& table : conclusions->one_or_more()) {
      section.conclusions.push_back(read_conclusion(table, section.keys));
    }
  }
}

}  // namespace queuegrid
