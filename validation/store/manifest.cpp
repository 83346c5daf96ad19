#include "validation/store/manifest.hpp"

#include <nlohmann/json.hpp>

#include "model/base/errors.hpp"
#include "model/base/limits.hpp"
#include "validation/files/output_file.hpp"
#include "validation/results/digest.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FigureSpec, title, kind, x, x_label, y, series, methods, against, log,
                                   where)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ClaimSpec, about, metrics, method, against, remark, headline, where, by,
                                   quoted)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ConclusionSpec, about, metric, expect, along, method, remark, headline,
                                   where)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ListedPoint, hash, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Section, name, title, about, study, keys, points, table, figures, claims,
                                   conclusions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StudyText, name, title, about)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Manifest, kind, title, command, version, studies, sections, findings)

std::set<std::string> named_metrics(const Section& section) {
  std::set<std::string> names(section.table.begin(), section.table.end());
  for (const FigureSpec& figure : section.figures) {
    names.insert(figure.x);
    names.insert(figure.series.begin(), figure.series.end());
    for (const std::string& metric : figure.y) {
      names.insert({metric, metric + "_p50"});
    }
  }
  for (const ClaimSpec& claim : section.claims) {
    names.insert(claim.metrics.begin(), claim.metrics.end());
  }
  for (const ConclusionSpec& conclusion : section.conclusions) {
    names.insert({conclusion.metric, conclusion.along});
  }
  return names;
}

void write_manifest(const std::filesystem::path& results, const Manifest& manifest) {
  nlohmann::json json = manifest;
  json["format"] = stored_format;
  write_file(results / "manifest.json",
             json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
}

Manifest read_manifest(const std::filesystem::path& results) {
  const std::filesystem::path path = results / "manifest.json";
  const auto bytes = read_bytes(path.string());
  if (!bytes) {
    throw InputError({{results.string()},
                      "the folder holds no results: it has no manifest.json",
                      "name one that --out has written"});
  }
  const auto damaged = [&](const std::string& how) {
    return InputError({{path.string()},
                       "the file is damaged: " + how,
                       "run the command that wrote it again; a campaign keeps its finished points"});
  };
  check_nesting(*bytes, {path.string(), 1});
  try {
    nlohmann::json json = nlohmann::json::parse(*bytes);
    require_known_format(json.at("format"), path);
    // Format 1 allows these to be absent.
    json.emplace("findings", nlohmann::json::array());
    for (nlohmann::json& section : json.at("sections")) {
      section.emplace("conclusions", nlohmann::json::array());
    }
    auto manifest = json.get<Manifest>();
    for (const Section& section : manifest.sections) {
      for (const ListedPoint& point : section.points) {
        if (point.values.size() != section.keys.size() ||
            point.hash.find_first_not_of("0123456789abcdef") != std::string::npos) {
          throw damaged("a point does not fit its keys");
        }
      }
    }
    return manifest;
  } catch (const nlohmann::json::exception& error) {
    throw damaged(error.what());
  }
}

}  // namespace queuegrid
