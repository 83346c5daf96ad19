#include "validation/files/subprocess.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>

#include "sim/process/temporary_file.hpp"

namespace queuegrid {
namespace {

std::vector<char*> environment_without(const std::vector<std::string_view>& hidden) {
  std::vector<char*> kept;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (std::ranges::none_of(hidden, [&](std::string_view start) { return text.starts_with(start); })) {
      kept.push_back(*variable);
    }
  }
  kept.push_back(nullptr);
  return kept;
}

std::string text_of(const TemporaryFile& file) {
  std::string text;
  file.read([&](std::string_view block) { text += block; });
  return text;
}

/// Waits for the child to end, and returns its status.
int watch(pid_t child, const TemporaryFile& errors, const Supervision& supervision) {
  const int mode = supervision.take_error_line || supervision.gives_up ? WNOHANG : 0;
  const auto started = std::chrono::steady_clock::now();
  std::size_t taken = 0;
  int status = 0;
  while (true) {
    const pid_t answer = waitpid(child, &status, mode);
    const bool ended = answer > 0 || (answer < 0 && errno != EINTR);
    std::string text = supervision.take_error_line ? text_of(errors) : "";
    text += ended && text.size() > taken && !text.ends_with('\n') ? "\n" : "";
    for (std::size_t end = text.find('\n', taken); end != std::string::npos; end = text.find('\n', taken)) {
      supervision.take_error_line(text.substr(taken, end - taken));
      taken = end + 1;
    }
    if (ended) {
      return status;
    }
    const std::chrono::duration<double> passed = std::chrono::steady_clock::now() - started;
    if (supervision.gives_up && supervision.gives_up(passed.count())) {
      kill(child, SIGKILL);
    }
    usleep(20'000);
  }
}

std::optional<Finished> run(const std::vector<std::string>& words, std::string_view input,
                            const Supervision& supervision) {
  TemporaryFile in = TemporaryFile::in_memory();
  const TemporaryFile out = TemporaryFile::in_memory();
  const TemporaryFile errors = TemporaryFile::in_memory();
  in.append(input);
  lseek(in.descriptor(), 0, SEEK_SET);
  std::vector<std::string> own = words;
  std::vector<char*> arguments;
  arguments.reserve(own.size() + 1);
  for (std::string& word : own) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, in.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.descriptor(), STDERR_FILENO);
  const std::vector<char*> environment = environment_without(supervision.hidden_variables);
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environment.data());
  const int error = errno;
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT || error == EACCES) {
    return std::nullopt;
  }
  if (error != 0) {
    fail_system_call("start " + words[0]);
  }
  const int status = watch(child, errors, supervision);
  return Finished{status == 0, text_of(out), text_of(errors)};
}

}  // namespace

std::optional<Finished> run_program(const std::vector<std::string>& words, std::string_view input) {
  return run(words, input, {});
}

std::optional<Finished> supervise_program(const std::vector<std::string>& words,
                                          const Supervision& supervision) {
  return run(words, "", supervision);
}

std::string shell_word(std::string_view word) {
  constexpr std::string_view harmless =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:%";
  if (!word.empty() && word.find_first_not_of(harmless) == std::string_view::npos) {
    return std::string(word);
  }
  std::string quoted = "'";
  for (const char letter : word) {
    quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return quoted + "'";
}

std::string shell_line(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) {
    line += (line.empty() ? "" : " ") + shell_word(word);
  }
  return line;
}

}  // namespace queuegrid
