#include "sim/actors/engine.hpp"

#include <fmt/core.h>

#include <cmath>
#include <exception>
#include <simgrid/Exception.hpp>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Exec.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Semaphore.hpp>
#include <simgrid/simix.hpp>

#include "sim/actors/couriers.hpp"
#include "sim/actors/world.hpp"
#include "sim/core/instant.hpp"

// Any call into SimGrid lets other actors run. So the replication changes only between such calls, and an
// actor that comes back from one checks by the order's serial whether its order still stands.

namespace queuegrid {
namespace {

namespace s4u = simgrid::s4u;

/// How far, relative to the clock, an Exec may end from where the replication expects.
constexpr double allowed_drift = 1e-9;

class ActorEngine {
 public:
  explicit ActorEngine(Replication& replication)
      : replication_(replication),
        scenario_(replication.scenario()),
        lanes_(replication.lanes()),
        workers_(lanes_.size()),
        couriers_(
            replication,
            [this](const std::string& name, s4u::Host* host, const std::function<void()>& body) {
              spawn(name, host, body);
            },
            [this] { pass_on_orders(); }) {
    lanes_.keep_orders();
    find_hosts();
  }

  void run() {
    ended_ = s4u::Semaphore::create(0);
    s4u::Actor::create("supervisor", workers_.front().host, [this] { supervise(); });
    start_profiles();
    pass_on_orders();
    for (std::size_t index = 0; index < scenario_.sources.size(); ++index) {
      const Source& source = scenario_.sources[index];
      spawn(source.name, scenario_.platform ? platform_host(source.origin) : workers_.front().host,
            [this, index] { emit(index); });
    }
    s4u::Engine::get_instance()->run();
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
    const std::string* name = nullptr;
    s4u::Host* host = nullptr;
    double speed = 0;    ///< flop/s of one of the VM's cores
    double cap = never;  ///< the most that it may get, where the host could give more
    bool dedicated = true;
    bool interruptible = false;
    bool only_waits = false;
    s4u::Host* receiver = nullptr;    ///< a channel's
    s4u::Link* link = nullptr;        ///< that it sends over, or whose bandwidth it sets
    std::vector<s4u::ExecPtr> twins;  ///< of its Exec, on the VM's other cores
    s4u::SemaphorePtr bell;           ///< null until the lane is first used
    bool asleep = false;
    s4u::ActivityPtr activity;  ///< while the actor waits for it
    std::uint64_t serial = 0;
  };

  void find_hosts() {
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      if (!lanes_.computes(lane)) {
        workers_[lane] = worker_for(lanes_.use(lane));
        continue;
      }
      const Address& address = replication_.copies().of_lane(lane).address;
      const Vm& vm = scenario_.vms[address.element];
      const CopyPlacement& placement = vm.seats[address.copy];
      const Host* host = host_at(scenario_, placement.host);
      const bool capped = host != nullptr && (placement.speed < host->speed || host->speed_profile);
      workers_[lane] = {.name = &vm.name,
                        .host = host != nullptr ? platform_host(placement.host) : ideal_host(lane),
                        .speed = placement.speed,
                        .cap = capped ? vm.speed.value_or(never) : never,
                        .dedicated = host == nullptr || is_dedicated(*host),
                        .interruptible = traits_of(vm.discipline).shares};
    }
  }

  [[nodiscard]] Worker worker_for(const LaneUse& use) const {
    using enum LaneUse::Kind;
    if (use.kind == channel_transfer || use.kind == channel_rate) {
      return {.name = &scenario_.channels[use.index].name,
              .host = channel_sender(use.index),
              .only_waits = use.kind == channel_rate,
              .receiver = channel_receiver(use.index),
              .link = channel_link(use.index)};
    }
    static const std::string clock = "clock";
    return {.name = &clock,
            .host = workers_.front().host,
            .only_waits = true,
            .link = use.kind == link_rate ? platform_link(use.index) : nullptr};
  }

  /// A failure needs no more of SimGrid than that its Execs and Comms stop.
  void start_profiles() {
    for (const auto& [kind, index, process] : replication_.hardware().profiles()) {
      if (kind == Hardware::Kind::speed) {
        play_speeds(*platform_host(index), process);
      } else if (kind == Hardware::Kind::bandwidth) {
        set_rate(*platform_link(index), process.rate());
      }
    }
  }

  /// An actor that ends with the supervisor. SimGrid would abort if an error left it.
  template <class Body>
  void spawn(const std::string& name, s4u::Host* host, const Body& body) {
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
      const WorkOrder order = lanes_.order_of(lane);
      if (order.cores == 0) {
        doze(worker, never);
        continue;
      }
      const bool ended = carry_out(worker, lane, order);
      if (ended && !replication_.finished()) {
        const double now = s4u::Engine::get_clock();
        const double due = lanes_.due().time(lane);
        check_punctual(std::min(due, now), std::max(due, now));
        replication_.settle(now);
        if (lanes_.order_of(lane).serial == order.serial) {
          replication_.finish(lane, now);
          replication_.settle(now);
        }
        pass_on_orders();
      }
      for (const s4u::ExecPtr& twin : std::exchange(worker.twins, {})) {
        twin->cancel();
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

  /// Carries out the lane's order. False if it got another meanwhile.
  bool carry_out(Worker& worker, std::size_t lane, const WorkOrder& order) {
    const auto stands = [&] { return lanes_.order_of(lane).serial == order.serial; };
    const auto is_due = [&] { return lanes_.due().time(lane) <= s4u::Engine::get_clock(); };
    if (is_due()) {
      return true;
    }
    const bool only_waits = worker.only_waits;
    s4u::ActivityPtr activity;
    if (!only_waits) {
      activity = worker.link != nullptr ? start_sending(worker, lanes_.use(lane).owner->lane_amount(lane))
                                        : start_computing(worker, order);
    }
    // Cancelling an activity that is waited for throws, which costs more than all else. So a lane that
    // arrivals interrupt listens for its bell first, until the earliest time at which its Exec can end.
    while ((worker.interruptible || only_waits) && stands() && !is_due() &&
           !doze(worker, lanes_.due().time(lane))) {
    }
    if (only_waits) {
      return stands();
    }
    if (!stands()) {
      activity->cancel();
      return false;
    }
    worker.activity = activity;
    worker.serial = order.serial;
    try {
      activity->wait();
    } catch (const simgrid::Exception&) {
      if (stands()) {
        throw;
      }
    }
    worker.activity = nullptr;
    if (worker.interruptible && stands()) {
      check_punctual(activity->get_finish_time(), s4u::Engine::get_clock());
    }
    return stands();
  }

  static s4u::ActivityPtr start_computing(Worker& worker, const WorkOrder& order) {
    // An Exec of several threads takes no bound. So a VM's lower speed becomes more work where that slows no
    // other VM, and otherwise each core gets an Exec of its own.
    const bool bounded = worker.cap != never && (order.cores == 1 || !worker.dedicated);
    const s4u::ExecPtr exec = s4u::Exec::init();
    for (std::size_t core = 1; bounded && core < order.cores; ++core) {
      worker.twins.push_back(s4u::Exec::init());
    }
    const auto start = [&](s4u::Exec& each) {
      each.set_flops_amount(order.seconds * (bounded ? worker.speed : worker.host->get_speed()));
      if (bounded) {
        each.set_bound(worker.cap);
      }
      each.set_thread_count(bounded ? 1 : static_cast<int>(order.cores))->set_host(worker.host)->start();
    };
    // Each of these is a request to the kernel; made as one, they cost one context switch.
    simgrid::kernel::actor::simcall_answered([&] {
      start(*exec);
      for (const s4u::ExecPtr& twin : worker.twins) {
        start(*twin);
      }
    });
    return exec;
  }

  static s4u::ActivityPtr start_sending(const Worker& worker, double bytes) {
    s4u::CommPtr transfer;
    simgrid::kernel::actor::simcall_answered(
        [&] { transfer = start_transfer(worker.host, worker.receiver, bytes, {worker.link}); });
    return transfer;
  }

  /// Tells the actors of the lanes whose orders changed, and sends off the jobs that must cross the platform.
  void pass_on_orders() {
    while (!lanes_.changed().empty()) {
      const std::size_t lane = lanes_.changed().back();
      lanes_.changed().pop_back();
      Worker& worker = workers_[lane];
      if (worker.only_waits && worker.link != nullptr) {
        set_rate(*worker.link, lanes_.use(lane).owner->lane_amount(lane));
      }
      if (!worker.bell) {
        worker.bell = s4u::Semaphore::create(0);
        spawn(*worker.name, worker.host, [this, lane] { serve(lane); });
      } else if (worker.asleep) {
        worker.asleep = false;
        worker.bell->release();
      } else if (worker.activity && worker.serial != lanes_.order_of(lane).serial) {
        std::exchange(worker.activity, nullptr)->cancel();
      }
    }
    couriers_.dispatch();
  }

  /// SimGrid and the replication each work out when an order ends, and must agree.
  static void check_punctual(double earlier, double later) {
    if (earlier < later * (1 - allowed_drift)) {
      throw RunError(fmt::format(
          "SimGrid and the policy disagree on when a job or transfer ends: {} s or {} s", earlier, later));
    }
  }

  Replication& replication_;
  const Scenario& scenario_;
  Lanes& lanes_;
  std::vector<Worker> workers_;
  Couriers couriers_;
  s4u::SemaphorePtr ended_;
  std::exception_ptr failure_;
};

}  // namespace

void run_on_simgrid(Replication& replication) {
  ActorEngine(replication).run();
}

}  // namespace queuegrid
