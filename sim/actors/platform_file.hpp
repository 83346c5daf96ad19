#pragma once

// Reads a SimGrid platform file, and prepares its XML for SimGrid.
//
// It checks the elements and takes out the profiles, which queuegrid reads itself. Every element stays on its
// line, so that SimGrid's own messages still point into the user's file.

#include <map>
#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// A <trace_connect>. Only SimGrid knows all names, since it makes those of a cluster.
struct Connection {
  Reference element;
  bool of_host = false;  ///< otherwise of a link
};

/// A platform file, rewritten so that SimGrid can read it.
struct PlatformFile {
  /// What stands inside <platform>, in UTF-8, without profiles and settings, each element on its original
  /// line.
  std::string xml;
  std::map<std::string, ProfileSources> host_profiles;  ///< by id, like the next
  std::map<std::string, ProfileSources> link_profiles;
  std::vector<Connection> connections;
  std::vector<std::string> notes;
};

/// Reads a platform file, and refuses with a line the mistakes that SimGrid would abort on or overlook.
[[nodiscard]] PlatformFile read_platform_file(const Reference& file);

}  // namespace queuegrid
