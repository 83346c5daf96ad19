#pragma once

// The manifest of a result folder: which points it holds, and how its report is to show them.
//
// There is a Section for each campaign, which lists its points by hash, with the figures and claims that it
// asks for. With the files of point_store.hpp, that is enough to rebuild the report without running anything.
// docs/stored-results.md has the format.

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace queuegrid {

/// Keeps the points at which each key has one of its values.
using Filter = std::map<std::string, std::vector<std::string>>;

/// A [[figure]] of a campaign.
struct FigureSpec {
  std::string title;
  std::string kind = "curve";  ///< curve, error, scatter, error-cdf or distribution
  std::string x;               ///< a varied key or a metric
  std::string x_label;
  std::vector<std::string> y;        ///< metrics
  std::vector<std::string> series;   ///< varied keys or metrics; by default all other keys that vary
  std::vector<std::string> methods;  ///< by default all but the misprints
  std::string against;               ///< a method to take errors against, in place of the simulation
  std::string log;                   ///< the axes that are logarithmic
  Filter where;
};

/// A [[claim]] of a campaign: a formula whose errors the report sums up.
struct ClaimSpec {
  std::string about;
  std::vector<std::string> metrics;
  std::string method;
  std::string against;
  std::string remark;
  bool headline = false;
  Filter where;
  std::string by;                        ///< a key for whose values it also gives a table
  std::map<std::string, double> quoted;  ///< by those values: the 90th-percentile error that a paper gives
};

/// A [[conclusion]] of a campaign: what a metric is expected to do over its points.
struct ConclusionSpec {
  std::string about;
  std::string metric;
  std::string expect;  ///< "mostly" above one half, or it "rises" or "falls"
  std::string along;   ///< for those two: a varied key or a metric
  std::string method;  ///< whose values to take; by default the best
  std::string remark;
  bool headline = false;
  Filter where;
};

struct ListedPoint {
  std::string hash;
  std::vector<std::string> values;  ///< by key
};

/// One campaign, or the inputs of another command.
struct Section {
  std::string name;
  std::string title;
  std::string about;
  std::string study;              ///< the name of the one that it belongs to, if any
  std::vector<std::string> keys;  ///< "platform" is the first in a campaign
  std::vector<ListedPoint> points;
  std::vector<std::string> table;  ///< the metrics to tabulate
  std::vector<FigureSpec> figures;
  std::vector<ClaimSpec> claims;
  std::vector<ConclusionSpec> conclusions;
};

/// The metrics that its table, figures, claims and conclusions name, with some of its keys.
[[nodiscard]] std::set<std::string> named_metrics(const Section& section);

/// Whether a varied key only names the steps of the keys beside it.
[[nodiscard]] inline bool is_label(const std::string& key) {
  return key.starts_with("label") && key.find('.') == std::string::npos;
}

struct StudyText {
  std::string name;
  std::string title;
  std::string about;
};

struct Manifest {
  std::string kind;  ///< "scenarios", "traces" or "campaigns"
  std::string title;
  std::string command;
  std::string version;
  std::vector<StudyText> studies;
  std::vector<Section> sections;
  std::vector<std::string> findings;  ///< on all of a command's inputs together
};

void write_manifest(const std::filesystem::path& results, const Manifest& manifest);

/// Throws InputError if the folder has none, or it is damaged or of a later format.
[[nodiscard]] Manifest read_manifest(const std::filesystem::path& results);

}  // namespace queuegrid
