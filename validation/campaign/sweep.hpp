#pragma once

// Runs the points of campaigns, and stores each result under a hash of its inputs.
//
// A point whose result is already stored need not run again, so an interrupted campaign resumes and several
// machines can share one. The `campaign` and `papers` commands ask which points are not done, and pass those
// to run().

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "validation/campaign/campaign.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {

/// The points of some campaigns, numbered through, with the hashes that name their results.
class Sweep {
 public:
  /// Reads every point's scenario and hashes its inputs. It writes nothing.
  Sweep(Programme programme, Engine engine, const std::filesystem::path& results);

  [[nodiscard]] std::size_t size() const { return hashes_.size(); }
  [[nodiscard]] const std::string& hash(std::size_t point) const { return hashes_[point]; }
  [[nodiscard]] const PointStore& store() const { return store_; }

  /// Such as "point 3 (app.cores=4)".
  [[nodiscard]] std::string label(std::size_t point) const;

  [[nodiscard]] Manifest manifest(const std::string& command) const;

  /// Whether a result is stored that running it again would not change. A failed point is tried again.
  [[nodiscard]] bool is_done(std::size_t point) const;

  /// Loads the point. An outcome that is unstable or refused is final; one that is ok has only the notes on
  /// its input.
  [[nodiscard]] Outcome check(std::size_t point);

  void keep(std::size_t point, Outcome outcome) const;

  /// Runs each point in a process of its own, and stores it. `progress` gets how many have ended. Throws
  /// RunError only if a result cannot be stored.
  void run(const std::vector<std::size_t>& points, std::size_t workers,
           const std::function<void(std::size_t)>& progress);

 private:
  struct Place {
    const Campaign* campaign;
    std::size_t index;
  };

  /// The digests of files, and for a platform the profiles that it names.
  struct KnownFiles {
    std::map<std::string, std::string> digests;
    std::map<std::string, std::vector<std::string>> profiles;
  };

  [[nodiscard]] Place place_of(std::size_t point) const;
  [[nodiscard]] std::string hash_of(const Place& place, KnownFiles& known,
                                    std::vector<InputFile>* inputs = nullptr) const;
  [[nodiscard]] Outcome work_out(std::size_t point, std::size_t workers);
  void run_one(std::size_t point, std::size_t workers);

  Programme programme_;
  Engine engine_;
  PointStore store_;
  PlatformCache platforms_;
  std::vector<std::size_t> firsts_;  ///< by campaign
  std::vector<std::string> hashes_;
};

/// Such as "app.cores=4, web.arrivals.rate=40", without keys whose values are empty.
[[nodiscard]] std::string describe_values(const std::vector<std::string>& keys,
                                          const std::vector<std::string>& values);

}  // namespace queuegrid
