#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/read/toml_fields.hpp"
#include "validation/campaign/campaign.hpp"
#include "validation/files/installation.hpp"

namespace queuegrid {

Programme read_papers(const std::vector<std::string>& names, const CampaignChanges& changes) {
  const std::filesystem::path path = shipped("validation/studies/studies.toml");
  const toml::table document = parse_toml(read_text_file(path, {path.string()}), path.string());
  const Fields root({"the studies", document}, "the studies", {"title", "study"});
  Programme programme{.title = root.require("title", "").text()};
  std::vector<std::string> known;
  for (const Field& table : root.require("study", "").items()) {
    const Fields fields(table, "[[study]]", {"name", "title", "about", "campaigns"});
    const std::string& name = known.emplace_back(fields.require("name", "").text());
    if (!names.empty() && std::ranges::count(names, name) == 0) {
      continue;
    }
    programme.studies.push_back(
        {name, fields.require("title", "").text(), fields.require("about", "").text()});
    for (const Field& file : fields.require("campaigns", "").items()) {
      Section& section =
          programme.campaigns.emplace_back(read_campaign(path.parent_path() / name / file.text(), changes))
              .section;
      section.study = name;
      section.name = name + "-" + section.name;
    }
  }
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0) {
      throw InputError(
          {{"queuegrid papers"}, fmt::format("there is no study \"{}\"", name), suggest(name, known)});
    }
  }
  return programme;
}

}  // namespace queuegrid
