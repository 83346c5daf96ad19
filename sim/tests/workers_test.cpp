#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "model/tests/support.hpp"
#include "sim/actors/engine.hpp"
#include "sim/actors/world.hpp"
#include "sim/direct/engine.hpp"
#include "sim/process/workers.hpp"

namespace queuegrid {
namespace {

TEST(Workers, DeliverResultsAndTextInTheOrderOfTheTasks) {
  for (const bool fresh : {true, false}) {
    std::string results;
    std::string text;
    run_in_workers({.count = 4,
                    .workers = 3,
                    .process_per_task = fresh,
                    .run =
                        [](std::size_t task, WorkerLink& link) {
                          usleep(task == 0 ? 50'000 : 0);  // the first ends last
                          link.send_text(std::string(100'000, static_cast<char>('a' + task)));
                          return std::to_string(task);
                        },
                    .take_result = [&](std::size_t /*task*/, std::string_view result) { results += result; },
                    .take_text = [&](std::string_view part) { text += part; }});
    EXPECT_EQ(results, "0123");
    EXPECT_EQ(text.size(), 400'000);
    EXPECT_TRUE(std::ranges::is_sorted(text));
  }
}

/// What the parent says when one task does `fault` while another would wait for ever.
std::string failure_of(const std::function<void()>& fault) {
  return refusal<RunError>([&] {
    run_in_workers({.count = 2,
                    .workers = 2,
                    .run =
                        [&](std::size_t task, WorkerLink& /*link*/) {
                          if (task == 0) {
                            pause();
                          }
                          fault();
                          return "result";
                        },
                    .take_result = [](std::size_t /*task*/, std::string_view /*result*/) {}});
  });
}

TEST(Workers, AFailureIsAnErrorAndLeavesNoProcess) {
  EXPECT_THAT(failure_of([] { static_cast<void>(std::raise(SIGKILL)); }), HasSubstr("signal 9"));
  EXPECT_THAT(failure_of([] { _exit(7); }), HasSubstr("status 7"));
  EXPECT_EQ(failure_of([] { throw std::runtime_error("out of luck"); }), "out of luck");
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1);
}

TEST(Engines, ReportADeadlockInsteadOfAResult) {
  // A job that never ends; no scenario file can ask for one.
  const auto list = std::make_shared<JobList>(JobList{.jobs = {{.arrival = 1, .work = 1e300}}});
  const Scenario scenario{.sources = {{.name = "s", .job_file = Reference{}, .list = list, .path = {{}}}},
                          .vms = {{.name = "v", .classes = {0}, .seats = {{.speed = 1e-20}}}}};
  using Runner = void (*)(Replication&);
  for (const Runner engine : {Runner(run_directly), Runner(run_on_simgrid)}) {
    EXPECT_THAT(failure_of([&] {
                  load_world(scenario);
                  Replication replication(scenario, {});
                  engine(replication);
                }),
                HasSubstr("deadlocked"));
  }
}

}  // namespace
}  // namespace queuegrid
