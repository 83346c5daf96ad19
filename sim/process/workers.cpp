#include "sim/process/workers.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <list>
#include <map>
#include <memory>
#include <sstream>
#include <utility>
#include <vector>

#include "sim/process/temporary_file.hpp"
#include "sim/process/usable_cores.hpp"

namespace queuegrid {
namespace {

/// Counters in memory that the parent and its workers share.
struct Shared {
  std::atomic<std::size_t> next_task{0};
  std::atomic<std::uint64_t> progress{0};
};

std::shared_ptr<Shared> map_shared() {
  void* memory = mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) {
    fail_system_call("share memory with the workers");
  }
  return {new (memory) Shared, [](Shared* shared) { munmap(shared, sizeof(Shared)); }};
}

enum class Message : std::uint8_t { result, text, error };

/// Goes before each message on a worker's pipe.
struct Header {
  std::size_t kind;
  std::size_t task;
  std::size_t size;
};

/// Forks a child that dies with its parent. Returns 0 in it.
pid_t fork_child() {
  const pid_t parent = getpid();
  static_cast<void>(std::fflush(nullptr));
  const pid_t child = fork();
  if (child < 0) {
    fail_system_call("start a worker");
  }
  if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) {
    _exit(1);
  }
  return child;
}

int wait_for(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

/// Waits for the child, and if it failed, ends this process in the same way.
void share_fate(pid_t child) {
  const int status = wait_for(child);
  if (WIFSIGNALED(status)) {
    static_cast<void>(std::signal(WTERMSIG(status), SIG_DFL));
    static_cast<void>(std::raise(WTERMSIG(status)));
  }
  if (status != 0) {
    _exit(WEXITSTATUS(status));
  }
}

[[noreturn]] void work(const Tasks& tasks, std::size_t task, Shared& shared, const Descriptor& pipe) {
  const auto send = [&](Message kind, std::string_view body) {
    const Header header{static_cast<std::size_t>(kind), task, body.size()};
    pipe.write({reinterpret_cast<const char*>(&header), sizeof header}, "to the parent");
    pipe.write(body, "to the parent");
  };
  // Whatever happens, the worker must not unwind into its copy of the parent's stack.
  try {
    try {
      WorkerLink link{.send_text = [&](std::string_view text) { send(Message::text, text); },
                      .add_progress = [&](std::uint64_t amount) { shared.progress += amount; }};
      if (tasks.prepare) {
        tasks.prepare();
      }
      const bool only_task = tasks.count <= tasks.workers;
      for (; task < tasks.count; task = shared.next_task++) {
        if (const pid_t child = tasks.process_per_task && !only_task ? fork_child() : 0; child > 0) {
          share_fate(child);
          continue;
        }
        send(Message::result, tasks.run(task, link));
        if (tasks.process_per_task) {
          break;
        }
      }
    } catch (const std::exception& error) {
      send(Message::error, error.what());
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

/// A running worker. Destroying it kills the process.
class Worker {
 public:
  Worker(const Tasks& tasks, std::size_t first_task, Shared& shared) : output_(TemporaryFile::in_memory()) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) {
      fail_system_call("make a pipe to a worker");
    }
    pipe_ = Descriptor(ends[0]);
    const Descriptor write_end(ends[1]);
    process_ = fork_child();
    if (process_ == 0) {
      const rlimit no_core_file{0, 0};
      setrlimit(RLIMIT_CORE, &no_core_file);
      dup2(output_.descriptor(), STDOUT_FILENO);
      dup2(output_.descriptor(), STDERR_FILENO);
      work(tasks, first_task, shared, write_end);
    }
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    if (process_ > 0) {
      kill(process_, SIGKILL);
      reap();
    }
  }

  [[nodiscard]] int descriptor() const { return pipe_.number(); }

  /// Reads what is there, and hands over each complete message. False once the worker has ended well.
  bool receive(const std::function<void(const Header&, std::string_view)>& take) {
    std::array<char, 65536> block;
    const ssize_t count = read(pipe_.number(), block.data(), block.size());
    if (count == 0) {
      check_end(reap());
      return false;
    }
    if (count < 0 && errno != EINTR) {
      fail_system_call("read from a worker");
    }
    received_.append(block.data(), std::max<ssize_t>(0, count));
    for (Header header{}; received_.size() >= sizeof header;) {
      std::memcpy(&header, received_.data(), sizeof header);
      if (received_.size() - sizeof header < header.size) {
        break;
      }
      take(header, std::string_view(received_).substr(sizeof header, header.size));
      received_.erase(0, sizeof header + header.size);
    }
    return true;
  }

 private:
  int reap() { return wait_for(std::exchange(process_, 0)); }

  void check_end(int status) const {
    if (status == 0 && received_.empty()) {
      return;
    }
    std::string written;
    output_.read([&](std::string_view block) { written += written.size() < 100'000 ? block : ""; });
    std::istringstream lines(written);
    std::string gist;
    for (std::string line; std::getline(lines, line);) {
      if (gist.empty() ||
          (line.find("CRITICAL") != std::string::npos && gist.find("CRITICAL") == std::string::npos)) {
        gist = line.substr(0, 500);
      }
    }
    const std::string how = WIFSIGNALED(status) ? fmt::format("was ended by signal {} ({})", WTERMSIG(status),
                                                              sigdescr_np(WTERMSIG(status)))
                                                : fmt::format("exited with status {}", WEXITSTATUS(status));
    throw WorkerError(fmt::format("a worker process {}{}{}", how, gist.empty() ? "" : ": ", gist),
                      gist.empty() ? "its process " + how : gist);
  }

  TemporaryFile output_;
  Descriptor pipe_;
  pid_t process_ = 0;
  std::string received_;
};

/// Puts the workers' messages in the order of the tasks.
class Collector {
 public:
  explicit Collector(const Tasks& tasks) : tasks_(tasks) {}

  [[nodiscard]] std::size_t taken() const { return next_; }

  void take(const Header& header, std::string_view body) {
    const auto kind = static_cast<Message>(header.kind);
    if (kind == Message::error) {
      throw WorkerError(std::string(body), std::string(body));
    }
    if (kind == Message::result) {
      results_.emplace(header.task, body);
      pass_on();
    } else if (header.task == next_) {
      tasks_.take_text(body);
    } else {
      if (!texts_.contains(header.task)) {
        texts_.emplace(header.task, TemporaryFile::on_disk());
      }
      texts_.at(header.task).append(body);
    }
  }

 private:
  void pass_on() {
    while (const auto result = results_.extract(next_)) {
      tasks_.take_result(next_, result.mapped());
      if (const auto text = texts_.extract(++next_)) {
        text.mapped().read(tasks_.take_text);
      }
    }
  }

  const Tasks& tasks_;
  std::size_t next_ = 0;
  std::map<std::size_t, std::string> results_;
  std::map<std::size_t, TemporaryFile> texts_;
};

}  // namespace

WorkerError::WorkerError(const std::string& message, std::string last_words)
    : RunError(message), last_words_(std::move(last_words)) {}

void run_in_workers(const Tasks& tasks) {
  const std::shared_ptr<Shared> shared = map_shared();
  Collector collector(tasks);
  std::list<Worker> workers;
  while (true) {
    while (workers.size() < tasks.workers && shared->next_task < tasks.count) {
      if (const std::size_t task = shared->next_task++; task < tasks.count) {
        workers.emplace_back(tasks, task, *shared);
      }
    }
    if (workers.empty()) {
      break;
    }
    std::vector<pollfd> pipes;
    pipes.reserve(workers.size());
    for (const Worker& worker : workers) {
      pipes.push_back({.fd = worker.descriptor(), .events = POLLIN});
    }
    if (poll(pipes.data(), pipes.size(), 200) < 0 && errno != EINTR) {
      fail_system_call("wait for the workers");
    }
    auto worker = workers.begin();
    for (const pollfd& pipe : pipes) {
      const bool alive =
          pipe.revents == 0 ||
          worker->receive([&](const Header& header, std::string_view body) { collector.take(header, body); });
      worker = alive ? std::next(worker) : workers.erase(worker);
    }
    if (tasks.show_progress) {
      tasks.show_progress(shared->progress);
    }
  }
  if (collector.taken() != tasks.count) {
    throw WorkerError("a worker process ended without its result", "its process ended without a result");
  }
}

std::size_t available_cores() {
  return usable_cores("/");
}

}  // namespace queuegrid
