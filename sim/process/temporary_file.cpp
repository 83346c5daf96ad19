#include "sim/process/temporary_file.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "model/base/errors.hpp"

namespace queuegrid {
namespace {

std::string temporary_pattern() {
  return (std::filesystem::temp_directory_path() / "queuegrid-XXXXXX").string();
}

}  // namespace

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    close(number_);
  }
}

void Descriptor::write(std::string_view bytes, std::string_view what) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(number_, std::to_address(bytes.begin()), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno != EINTR) {
      fail_system_call(fmt::format("write {}", what));
    }
  }
}

void fail_system_call(std::string_view action) {
  const int code = errno;
  throw RunError(fmt::format("cannot {}: {}", action, std::generic_category().message(code)));
}

std::string make_temporary_folder() {
  std::string name = temporary_pattern();
  if (mkdtemp(name.data()) == nullptr) {
    fail_system_call("make a temporary folder");
  }
  return name;
}

TemporaryFile::TemporaryFile(int descriptor) : file_(descriptor) {
  if (descriptor < 0) {
    fail_system_call("make a temporary file");
  }
}

TemporaryFile TemporaryFile::in_memory() {
  return TemporaryFile(memfd_create("queuegrid", 0));
}

TemporaryFile TemporaryFile::on_disk() {
  std::string name = temporary_pattern();
  TemporaryFile file(mkstemp(name.data()));
  unlink(name.c_str());
  return file;
}

void TemporaryFile::read(const std::function<void(std::string_view)>& take) const {
  std::string block(65536, '\0');
  for (off_t offset = 0;;) {
    const ssize_t count = pread(file_.number(), block.data(), block.size(), offset);
    if (count < 0) {
      fail_system_call("read a temporary file");
    }
    if (count == 0) {
      return;
    }
    take(std::string_view(block).substr(0, count));
    offset += count;
  }
}

std::string TemporaryFile::path() const {
  return fmt::format("/proc/self/fd/{}", file_.number());
}

}  // namespace queuegrid
