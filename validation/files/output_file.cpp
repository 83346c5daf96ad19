#include "validation/files/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>

#include "model/base/errors.hpp"

namespace queuegrid {
namespace {

/// Beside the file. It is random, since processes on other nodes or in containers share our process id.
std::filesystem::path draft_name(const std::filesystem::path& path) {
  constexpr std::size_t longest = 200;  // which leaves room for the ending in a name of 255 bytes
  const std::string name = path.filename().string();
  std::random_device random;
  return path.parent_path() /
         fmt::format("{}.{:08x}{:08x}.part", name.size() > longest ? "draft" : name, random(), random());
}

}  // namespace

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
    direct_ = false;
    if (access((absolute(path_).parent_path() / ".").c_str(), W_OK) != 0) {
      refuse(errno);
    }
  }
}

OutputFile::~OutputFile() {
  if (!draft_.empty()) {
    unlink(draft_.c_str());
  }
}

void OutputFile::open() {
  if (file_.number() >= 0) {
    return;
  }
  const std::filesystem::path draft = direct_ ? std::filesystem::path() : draft_name(path_);
  file_ = Descriptor(direct_ ? ::open(path_.c_str(), O_WRONLY)
                             : ::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666));
  if (file_.number() < 0) {
    fail_system_call("write " + path_.string());
  }
  draft_ = draft;
}

void OutputFile::append(std::string_view bytes) {
  open();
  file_.write(bytes, path_.string());
}

void OutputFile::commit(bool sync) {
  open();
  // NFS sends the data, and reports a full disk, only when a descriptor is synced or closed.
  if (!direct_ && ((sync ? fsync(file_.number()) : close(dup(file_.number()))) != 0 ||
                   std::rename(draft_.c_str(), path_.c_str()) != 0)) {
    fail_system_call("write " + path_.string());
  }
  draft_.clear();
  file_ = Descriptor();
}

void make_folder(const std::filesystem::path& folder) {
  if (std::error_code error; !create_directories(folder, error) && error) {
    throw InputError({{"--out"},
                      fmt::format("cannot make the folder \"{}\": {}", folder.string(), error.message()),
                      "name a folder that you may write to"});
  }
}

Descriptor lock_folder(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / ".lock";
  Descriptor lock(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (lock.number() < 0) {
    lock = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));  // another user's
  }
  flock(lock.number(), LOCK_EX);
  return lock;
}

void write_file(const std::filesystem::path& path, std::string_view bytes, bool sync) {
  OutputFile file(path, "--out");
  file.append(bytes);
  file.commit(sync);
}

}  // namespace queuegrid
