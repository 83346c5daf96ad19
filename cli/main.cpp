#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <exception>
#include <iostream>

#include "cli/run_command.hpp"

int main(int count, char** words) {
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_st("queuegrid"));
    spdlog::set_pattern("%v");
    const auto parsed = queuegrid::parse_arguments(count, words);
    const auto* arguments = std::get_if<queuegrid::Arguments>(&parsed);
    if (arguments == nullptr) {
      return std::get<int>(parsed);
    }
    spdlog::set_level(arguments->verbose ? spdlog::level::debug : spdlog::level::info);
    return queuegrid::run_command(*arguments);
  } catch (const queuegrid::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "queuegrid: error: " << error.what() << '\n';
    return 3;
  }
}
