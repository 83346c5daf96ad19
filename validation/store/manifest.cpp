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
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ListedPoint, hash, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Section, name, title, about, study, keys, points, table, figures, claims)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StudyText, name, title, about)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Manifest, kind, title, command, version, studies, sections)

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
    const nlohmann::json json = nlohmann::json::parse(*bytes);
    require_known_format(json.at("format"), path);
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
