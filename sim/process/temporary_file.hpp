#pragma once

// Owned file descriptors, and temporary files and folders.
//
// A TemporaryFile has no name in the file system, so a crash leaves nothing behind. A system call that fails
// becomes a RunError.

#include <functional>
#include <string>
#include <string_view>

namespace queuegrid {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(const Descriptor&) = delete;
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  /// Writes all of it, or throws RunError saying that `what` could not be written.
  void write(std::string_view bytes, std::string_view what) const;

 private:
  int number_;
};

/// Throws RunError for the system call that just failed, as "cannot ACTION: REASON".
[[noreturn]] void fail_system_call(std::string_view action);

/// Makes a folder in the system's temporary folder, under a name that nobody else has. The caller removes it.
[[nodiscard]] std::string make_temporary_folder();

/// A file without a name, which is gone with the process however that ends.
class TemporaryFile {
 public:
  static TemporaryFile in_memory();
  /// In the system's temporary folder.
  static TemporaryFile on_disk();

  void append(std::string_view bytes) { file_.write(bytes, "a temporary file"); }
  /// Hands over the contents, a block at a time.
  void read(const std::function<void(std::string_view)>& take) const;
  [[nodiscard]] int descriptor() const { return file_.number(); }
  /// By which this process can open it again.
  [[nodiscard]] std::string path() const;

 private:
  explicit TemporaryFile(int descriptor);

  Descriptor file_;
};

}  // namespace queuegrid
