#include "validation/files/installation.hpp"

#include <cstdlib>

#include "model/base/errors.hpp"
#include "version.hpp"

namespace queuegrid {

std::string program_version() {
  return QUEUEGRID_VERSION;
}

std::filesystem::path program_path() {
  return std::filesystem::read_symlink("/proc/self/exe");
}

std::filesystem::path shipped(const std::filesystem::path& name) {
  const char* named = std::getenv("QUEUEGRID_DATA");
  const std::filesystem::path folder = program_path().parent_path();
  for (const std::filesystem::path& data :
       {std::filesystem::path(named != nullptr ? named : folder / "share/queuegrid"),
        folder / "../share/queuegrid"}) {
    if (std::error_code absent; exists(data / name, absent)) {
      return canonical(data / name);
    }
  }
  throw RunError("cannot find " + name.string() +
                 ", which ships with queuegrid; set QUEUEGRID_DATA to the folder that holds it");
}

}  // namespace queuegrid
