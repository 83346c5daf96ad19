#include "validation/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "model/errors.hpp"

namespace queuegrid {

OutputFile::OutputFile(std::filesystem::path path, const std::string& option) : path_(std::move(path)) {
  const auto refuse = [&](int code) {
    throw InputError(
        {{option},
         fmt::format("cannot write \"{}\": {}", path_.string(), std::generic_category().message(code)),
         "name a file in a folder that exists and that you may write to"});
  };
  std::error_code absent;
  const auto status = std::filesystem::status(path_, absent);
  if (is_directory(status) || !path_.has_filename()) {
    refuse(EISDIR);
  }
  if (exists(status) && access(path_.c_str(), W_OK) != 0) {
    refuse(errno);
  }
  if (!exists(status) || is_regular_file(status)) {
    path_ = exists(status) ? canonical(path_) : path_;  // a link stays a link
    draft_ = fmt::format("{}.{}.part", path_.string(), getpid());
    if (access((absolute(path_).parent_path() / ".").c_str(), W_OK) != 0) {
      refuse(errno);
    }
  }
}

OutputFile::~OutputFile() {
  if (!draft_.empty() && file_.number() >= 0) {
    unlink(draft_.c_str());
  }
}

void OutputFile::open() {
  if (file_.number() < 0) {
    file_ =
        Descriptor(draft_.empty() ? ::open(path_.c_str(), O_WRONLY)
                                  : ::open(draft_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666));
  }
  if (file_.number() < 0) {
    fail_system_call("write " + path_.string());
  }
}

void OutputFile::append(std::string_view bytes) {
  open();
  file_.write(bytes, path_.string());
}

void OutputFile::commit(bool sync) {
  open();
  if (!draft_.empty() &&
      ((sync && fsync(file_.number()) != 0) || std::rename(draft_.c_str(), path_.c_str()) != 0)) {
    fail_system_call("write " + path_.string());
  }
  file_ = Descriptor();
}

void make_folder(const std::filesystem::path& folder) {
  if (std::error_code error; !create_directories(folder, error) && error) {
    throw InputError({{"--out"},
                      fmt::format("cannot make the folder \"{}\": {}", folder.string(), error.message()),
                      "name a folder that you may write to"});
  }
}

void write_file(const std::filesystem::path& path, std::string_view bytes, bool sync) {
  OutputFile file(path, "--out");
  file.append(bytes);
  file.commit(sync);
}

}  // namespace queuegrid
