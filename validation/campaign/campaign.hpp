#pragma once

// A campaign: one scenario, and the values of its keys to run it with.
//
// read_campaign() turns the TOML file into axes, and each combination of their steps is a point. point_of()
// gives the overrides of one point, and Sweep runs them. docs/campaigns.md describes the file.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/base/limits.hpp"
#include "model/read/scenario_reader.hpp"
#include "validation/sizing/size.hpp"
#include "validation/store/manifest.hpp"

namespace queuegrid {

/// One value of a varied key.
struct Setting {
  std::string text;  ///< as the results show it
  Override change;
};

/// Keys that vary together.
struct Axis {
  std::vector<std::string> keys;
  std::vector<std::vector<Setting>> steps;  ///< each has a setting for each key
  std::vector<bool> simulated;              ///< by step
};

struct Campaign {
  std::string folder;  ///< its own, absolute and with a final slash; results give paths relative to it
  std::string scenario_path;
  std::string scenario_text;
  std::string scenario_sha256;
  std::vector<Override> before;  ///< the varied keys, like the next after them
  std::vector<Override> after;
  std::vector<Axis> axes;  ///< the first varies slowest
  bool simulates = true;
  bool lists_traces = false;
  std::optional<Engine> engine;  ///< whatever the command line says
  std::optional<SizeRequest> size;
  double time_limit = 3600;  ///< seconds for one point
  Section section;           ///< without its points
  std::vector<std::string>
      named;  ///< the percentiles and states that a point has only because the layout names them

  [[nodiscard]] std::size_t count() const;
};

/// One point of a campaign.
struct Point {
  std::vector<std::string> values;  ///< by the section's keys
  std::vector<Override> overrides;
  bool simulates = true;
  std::optional<SizeRequest> size;
};

[[nodiscard]] Point point_of(const Campaign& campaign, std::size_t index);

/// What the command line changes.
struct CampaignChanges {
  std::vector<Override> overrides;
  bool full = false;                ///< takes the keys under [full]
  std::vector<std::string> traces;  ///< in place of the campaign's, if it has any
  std::optional<double> time_limit;
};

[[nodiscard]] Campaign read_campaign(const std::filesystem::path& path, const CampaignChanges& changes = {});

/// Campaigns that share a result folder and a report.
struct Programme {
  std::string title;
  std::vector<StudyText> studies;
  std::vector<Campaign> campaigns;
};

/// The built-in studies of these names, or all of them.
[[nodiscard]] Programme read_papers(const std::vector<std::string>& names,
                                    const CampaignChanges& changes = {});

}  // namespace queuegrid
