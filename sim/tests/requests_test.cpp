// Requests, their timers and their cancellation, on both engines. The test is their owner, as a source would
// be.

#include <fmt/core.h>

#include "model/placement/placement.hpp"
#include "model/read/scenario_reader.hpp"
#include "model/tests/support.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/actors/engine.hpp"
#include "sim/actors/platform_loader.hpp"
#include "sim/actors/world.hpp"
#include "sim/direct/engine.hpp"
#include "sim/process/workers.hpp"

namespace queuegrid {
namespace {

struct Wish {
  double time = 0;
  double work = 0;
  double timeout = never;  ///< after which it is cancelled
  std::size_t source = 0;  ///< 1 is the second, which has three times the weight and a higher priority
  double deadline = never;
};

/// Sends its wishes as requests, and notes how and when each ends, as in "0 done 4".
class Client final : public RequestOwner {
 public:
  Client(Replication& replication, const std::vector<Wish>& wishes) : replication_(replication) {
    replication.timers().reserve_lane();
    for (std::uint64_t id = 0; id < wishes.size(); ++id) {
      replication.timers().set(wishes[id].time,
                               [this, id, wish = wishes[id]](double now) { send(id, wish, now); });
    }
  }

  void request_ended(const Job& job, Ending ending, double now) override {
    constexpr std::array words{"done", "lost", "cancelled"};
    story += fmt::format("{} {} {:.6g}; ", job.id, words.at(static_cast<std::size_t>(ending)), now);
  }

  std::string story;

 private:
  void send(std::uint64_t id, const Wish& wish, double now) {
    const Scenario& scenario = replication_.scenario();
    const Source& source = scenario.sources[wish.source];
    Router& router = replication_.router();
    Job job{.born = now, .deadline = wish.deadline, .id = id};
    const Address first{source.vm};
    const RequestHandle handle = router.open(
        {.owner = this, .source = wish.source, .work = wish.work, .bytes = source.size, .first_stop = first},
        job);
    router.set_timer(handle, now + wish.timeout,
                     [&router, handle](double then) { router.cancel(handle, then); });
    router.forward(job, source.channel ? Address{scenario.vms.size()} : first,
                   {{source.origin}, source.channel ? 0 : source.size}, now);
  }

  Replication& replication_;
};

class Requests : public testing::Test, public Scratch {
 protected:
  /// The story of those wishes, and then the first VM's integrals of jobs, waiting jobs and unfinished work.
  /// Each source has one listed job without work at 100 s, which ends the run.
  std::string run(const std::string& rest, const std::vector<Wish>& wishes,
                  const std::string& source_keys = "to = 'app'") {
    std::string text = rest;
    for (const char* own : {"name = 'low'", "name = 'high'\nweight = 3\npriority = 1"}) {
      text += fmt::format("\n[[source]]\n{}\nfile = 'unread.csv'\n{}\n", own, source_keys);
    }
    Scenario scenario = read_scenario(write("scenario.toml", text));
    for (Source& source : scenario.sources) {
      source.list = std::make_shared<JobList>(JobList{.jobs = {{.arrival = 100}}, .mean_work = 1});
    }
    load_platform(scenario);
    place_vms(scenario);
    solve_traffic(scenario);
    find_routes(scenario);
    std::string story = run_on(scenario, wishes, false);
    if (!scenario.platform) {
      EXPECT_EQ(run_on(scenario, wishes, true), story) << "on the direct engine";
    }
    return story;
  }

  static std::string app(const std::string& keys) { return "[[vm]]\nname = 'app'\n" + keys; }

 private:
  static std::string run_on(const Scenario& scenario, const std::vector<Wish>& wishes, bool direct) {
    std::string story;
    Tasks tasks{.count = 1,
                .take_result = [&](std::size_t /*task*/, std::string_view text) { story = text; }};
    tasks.prepare = [&] { load_world(scenario); };
    tasks.run = [&](std::size_t /*task*/, WorkerLink& /*link*/) {
      Replication replication(scenario, {});
      Client client(replication, wishes);
      direct ? run_directly(replication) : run_on_simgrid(replication);
      const Areas areas = replication.result().tallies.at(0).areas;
      return client.story + fmt::format("{:.6g} {:.6g} {:.6g}", areas.jobs, areas.waiting, areas.workload);
    };
    run_in_workers(tasks);
    return story;
  }
};

// Each story is worked out by hand. The unfinished work is a sum of trapezoids.

TEST_F(Requests, AnOwnerHearsOfEveryEnding) {
  EXPECT_EQ(run(app("waiting_room = 1"), {{0, 4}, {1, 2, 1}, {1.5, 1}}),
            "2 lost 1.5; 1 cancelled 2; 0 done 4; 5 1 10");
}

TEST_F(Requests, ATimerOfAnEndedRequestFindsNothingThoughItsPlaceIsUsedAgain) {
  EXPECT_EQ(run(app(""), {{0, 1, 3}, {2, 4}}), "0 done 1; 1 done 6; 5 0 8.5");
}

TEST_F(Requests, AServiceThatEndsWithTheTimerIsInTime) {
  EXPECT_EQ(run(app(""), {{0, 2, 2}}), "0 done 2; 2 0 2");
}

TEST_F(Requests, EveryDisciplineInOrderGivesUpARunningAndAWaitingJob) {
  // The unfinished work is 10, 13 and 16 at the three arrivals. It falls from 15 to 11 at 3 s, and from 10 to
  // 4 at 4 s.
  for (const char* discipline :
       {"fcfs", "gps", "weighted-pps", "priority", "preemptive-priority", "edf", "deadline"}) {
    EXPECT_EQ(run(app(fmt::format("discipline = '{}'", discipline)), {{0, 10, 4}, {1, 4}, {2, 4, 1}}),
              "2 cancelled 3; 0 cancelled 4; 1 done 8; 12 4 56")
        << discipline;
  }
}

TEST_F(Requests, ACancelledJobLeavesItsShareToTheOthers) {
  // Under ps the second job has had 1 s by 2 s, and under gps 1.5 s.
  EXPECT_EQ(run(app("discipline = 'ps'"), {{0, 10, 2}, {0, 4, never, 1}}),
            "0 cancelled 2; 1 done 5; 7 0 30.5");
  EXPECT_EQ(run(app("discipline = 'gps'"), {{0, 10, 2}, {0, 4, never, 1}}),
            "0 cancelled 2; 1 done 4.5; 6.5 0 29.125");
}

TEST_F(Requests, AWaitingJobsClaimGoesWithIt) {
  // The classes have half of the core each until 2 s. Then the three jobs of weight 1 are two, against a
  // weight of 3.
  const std::string story =
      run(app("discipline = 'weighted-pps'"), {{0, 10}, {0, 10}, {0, 10, 2}, {0, 4, never, 1}});
  EXPECT_THAT(story, testing::StartsWith("2 cancelled 2; 3 done 7; 0 done 14; 1 done 24;"));
}

TEST_F(Requests, APreemptedJobIsGivenUpWithWhatWasLeftOfIt) {
  for (const char* discipline : {"preemptive-priority", "edf", "deadline"}) {
    EXPECT_EQ(run(app(fmt::format("discipline = '{}'", discipline)), {{0, 10, 3}, {2, 4, never, 1, 3.5}}),
              "0 cancelled 3; 1 done 6; 7 0 34")
        << discipline;
  }
}

TEST_F(Requests, AnUrgentJobIsGivenUpWhileItWaits) {
  EXPECT_EQ(run(app("discipline = 'deadline'"), {{0, 4, never, 1, 50}, {1, 2, 1, 1, 60}}),
            "1 cancelled 2; 0 done 4; 5 1 10");
}

TEST_F(Requests, AJobIsFoundAtWhateverElementItHasReached) {
  // It waits at the balancer, is served there, or has gone on to the VM.
  const std::string system =
      app("count = 2\n[[balancer]]\nname = 'front'\npolicy = 'least-work'\nwork = 2\nto = 'app'");
  EXPECT_EQ(run(system, {{0, 5, 3}, {0, 5, 3.5}, {0, 5, 1}}, "to = 'front'"),
            "2 cancelled 1; 0 cancelled 3; 1 cancelled 3.5; 1 0 4.5");
}

TEST_F(Requests, AChannelGivesUpItsTransferAndStartsTheNext) {
  // A transfer takes 4 s.
  EXPECT_EQ(run(app("[[channel]]\nname = 'radio'\nrate = '2Mbps'"), {{0, 1, 3}, {0, 1, 1}, {0, 1}},
                "to = 'app'\nchannel = 'radio'\nsize = '1MB'"),
            "1 cancelled 1; 0 cancelled 3; 2 done 8; 1 0 0.5");
}

TEST_F(Requests, AJobOnALinkLeavesItToTheOthers) {
  // Each transfer needs 4 s of the link. The second has had 1 s of it when the first goes.
  write(
      "p.xml",
      "<platform version='4.1'><zone id='z' routing='Full'><host id='a' speed='1Gf'/><host id='b' "
      "speed='1Gf'/>"
      "<link id='l' bandwidth='1MBps'/><route src='a' dst='b'><link_ctn id='l'/></route></zone></platform>");
  EXPECT_EQ(run("platform = 'p.xml'\n" + app("hosts = 'b'"), {{0, 1, 2}, {0, 1}},
                "to = 'app'\nhost = 'a'\nsize = '4MB'"),
            "0 cancelled 2; 1 done 6; 1 0 0.5");
}

TEST_F(Requests, OnASlowHostWhatIsLeftIsCountedInWork) {
  // At half speed the first job has 9 s of work left at 2 s.
  write("half.txt", "0 0.5\n");
  write("p.xml",
        "<platform version='4.1'><zone id='z' routing='Full'><host id='a' speed='1Gf' "
        "speed_file='half.txt'/></zone></platform>");
  EXPECT_EQ(run("platform = 'p.xml'\n" + app(""), {{0, 10, 2}, {0, 1}}), "0 cancelled 2; 1 done 4; 6 2 22");
}

}  // namespace
}  // namespace queuegrid
