#include "sim/actors/engine.hpp"

#include <fmt/core.h>

#include <cmath>
#include <exception>
#include <simgrid/Exception.hpp>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Exec.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/NetZone.hpp>
#include <simgrid/s4u/Semaphore.hpp>
#include <simgrid/simix.hpp>

#include "sim/actors/simgrid_setup.hpp"
#include "sim/instant.hpp"

// Any call into SimGrid lets other actors run. So the replication changes only between such calls, and an
// actor that comes back from one checks by the burst's serial whether its order still stands.

namespace queuegrid {
namespace {

namespace s4u = simgrid::s4u;

/// How far, relative to the clock, an Exec may end from where a dedicated core would end it.
constexpr double allowed_drift = 1e-9;

class ActorEngine {
 public:
  explicit ActorEngine(Replication& replication)
      : replication_(replication),
        scenario_(replication.scenario()),
        lanes_(replication.lanes()),
        engine_(start_simgrid(lanes_.size() + scenario_.sources.size())),
        workers_(lanes_.size()) {
    lanes_.keep_bursts();
    find_hosts();
  }

  void run() {
    ended_ = s4u::Semaphore::create(0);
    s4u::Actor::create("supervisor", workers_.front().host, [this] { supervise(); });
    std::vector<s4u::Host*> first_hosts(scenario_.vms.size());
    for (std::size_t lane = lanes_.size(); lane-- > 0;) {
      first_hosts[replication_.owner(lane).vm] = workers_[lane].host;
    }
    for (std::size_t index = 0; index < scenario_.sources.size(); ++index) {
      const Source& source = scenario_.sources[index];
      spawn(source.name, source.host ? s4u::Host::by_name(source.host->name) : first_hosts[source.vm],
            [this, index] { emit(index); });
    }
    engine_.run();
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (!replication_.finished()) {
      throw RunError("the simulation deadlocked: jobs remain, but nothing more will happen");
    }
  }

 private:
  /// The actor behind one lane.
  struct Worker {
    s4u::Host* host = nullptr;
    double speed = 0;        ///< flop/s of one of the VM's cores
    s4u::SemaphorePtr bell;  ///< null until the lane is first used
    bool interruptible = false;
    bool asleep = false;
    s4u::ExecPtr exec;  ///< while the actor waits for it
    std::uint64_t serial = 0;
  };

  /// Without a platform each lane has a host of its own, since many Execs on one host are slow.
  void find_hosts() {
    s4u::NetZone* ideal = nullptr;
    if (scenario_.platform) {
      load_platform_text(engine_, scenario_.platform->xml);
    } else {
      ideal = s4u::create_empty_zone("ideal");
    }
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      const auto [index, copy] = replication_.owner(lane);
      const Vm& vm = scenario_.vms[index];
      const Seat& seat = vm.seats[copy];
      const auto cores = static_cast<int>(policy_kind(vm.discipline).lane_per_core ? 1 : vm.cores);
      workers_[lane].speed = seat.speed;
      workers_[lane].interruptible = !policy_kind(vm.discipline).lane_per_core;
      workers_[lane].host =
          ideal == nullptr
              ? s4u::Host::by_name(seat.host)
              : ideal->create_host(std::to_string(lane), seat.speed)->set_core_count(cores)->seal();
    }
    if (ideal != nullptr) {
      ideal->seal();
    }
  }

  /// An actor that ends with the supervisor. SimGrid would abort if an error left it.
  template <class Body>
  void spawn(const std::string& name, s4u::Host* host, Body body) {
    s4u::Actor::create(name, host, [this, body] {
      s4u::Actor::self()->daemonize();
      try {
        body();
      } catch (const std::exception&) {
        failure_ = std::current_exception();
      }
      if (failure_ || replication_.finished()) {
        ended_->release();
      }
    });
  }

  /// Waits for the end, waking whenever the clock has doubled. SimGrid steps its clock by the difference to
  /// the next event, which is exact only within a factor 2; a step that overshoots by a rounding loses the
  /// event.
  void supervise() {
    double pause = 0x1p-130;
    while (std::isfinite(2 * pause) && ended_->acquire_timeout(pause)) {
      pause = s4u::Engine::get_clock();
    }
  }

  void emit(std::size_t source) {
    while (!replication_.finished()) {
      const double next = replication_.arrivals().time(source);
      if (next == never) {
        return;
      }
      if (const double now = s4u::Engine::get_clock(); next > end_of_instant(now)) {
        s4u::this_actor::sleep_for(next - now);
      } else {
        check_punctual(lanes_.due().earliest(), now);
        replication_.admit(now);
        pass_on_orders();
      }
    }
  }

  void serve(std::size_t lane) {
    Worker& worker = workers_[lane];
    while (!replication_.finished()) {
      const Burst burst = lanes_.burst(lane);
      if (burst.cores == 0) {
        doze(worker, never);
      } else if (compute(worker, lane, burst) && !replication_.finished()) {
        const double now = s4u::Engine::get_clock();
        const double due = lanes_.due().time(lane);
        check_punctual(std::min(due, now), std::max(due, now));
        replication_.settle(now);
        if (lanes_.burst(lane).serial == burst.serial) {
          replication_.finish(lane, now);
          replication_.settle(now);
        }
        pass_on_orders();
      }
    }
  }

  /// Waits for the bell, at most until `time`. True if that time came first.
  static bool doze(Worker& worker, double time) {
    worker.asleep = true;
    const bool timed_out = worker.bell->acquire_timeout(time == never ? -1 : time - s4u::Engine::get_clock());
    worker.asleep = false;
    return timed_out;
  }

  /// False if the lane got another order meanwhile.
  bool compute(Worker& worker, std::size_t lane, const Burst& burst) {
    if (lanes_.due().time(lane) <= s4u::Engine::get_clock()) {
      return true;
    }
    const s4u::ExecPtr exec = s4u::Exec::init();
    // Each of these is a request to the kernel; made as one, they cost one context switch.
    simgrid::kernel::actor::simcall_answered([&] {
      // An Exec of several threads takes no bound, so there a VM's lower speed becomes more work.
      const bool bounded = burst.cores == 1 && worker.speed < worker.host->get_speed();
      exec->set_flops_amount(burst.seconds * (bounded ? worker.speed : worker.host->get_speed()));
      if (bounded) {
        exec->set_bound(worker.speed);
      }
      exec->set_thread_count(static_cast<int>(burst.cores))->set_host(worker.host)->start();
    });
    // Cancelling an Exec that is waited for throws, which costs more than all else. So a lane that arrivals
    // interrupt listens for its bell first, until the earliest time at which the Exec can end.
    while (worker.interruptible && lanes_.burst(lane).serial == burst.serial &&
           lanes_.due().time(lane) > s4u::Engine::get_clock() && !doze(worker, lanes_.due().time(lane))) {
    }
    if (lanes_.burst(lane).serial != burst.serial) {
      exec->cancel();
      return false;
    }
    worker.exec = exec;
    worker.serial = burst.serial;
    try {
      exec->wait();
    } catch (const simgrid::CancelException&) {
      return false;
    }
    worker.exec = nullptr;
    check_punctual(exec->get_finish_time(), s4u::Engine::get_clock());
    return lanes_.burst(lane).serial == burst.serial;
  }

  /// Tells the actors of the lanes whose orders changed.
  void pass_on_orders() {
    while (!lanes_.changed().empty()) {
      const std::size_t lane = lanes_.changed().back();
      lanes_.changed().pop_back();
      Worker& worker = workers_[lane];
      if (!worker.bell) {
        worker.bell = s4u::Semaphore::create(0);
        spawn(scenario_.vms[replication_.owner(lane).vm].name, worker.host, [this, lane] { serve(lane); });
      } else if (worker.asleep) {
        worker.asleep = false;
        worker.bell->release();
      } else if (worker.exec && worker.serial != lanes_.burst(lane).serial) {
        std::exchange(worker.exec, nullptr)->cancel();
      }
    }
  }

  /// On dedicated cores SimGrid and the policies must agree on when a burst ends.
  static void check_punctual(double earlier, double later) {
    if (earlier < later * (1 - allowed_drift)) {
      throw RunError(fmt::format("SimGrid and the VM's discipline disagree on when a job ends: {} s or {} s",
                                 earlier, later));
    }
  }

  Replication& replication_;
  const Scenario& scenario_;
  Lanes& lanes_;
  s4u::Engine& engine_;
  std::vector<Worker> workers_;
  s4u::SemaphorePtr ended_;
  std::exception_ptr failure_;
};

}  // namespace

void run_on_simgrid(Replication& replication) {
  ActorEngine(replication).run();
}

}  // namespace queuegrid
