#include <fmt/core.h>

#include <cmath>
#include <exception>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Exec.hpp>
#include <simgrid/s4u/Link.hpp>
#include <simgrid/simix.hpp>

#include "sim/actors/engine.hpp"
#include "sim/actors/world.hpp"

namespace queuegrid {
namespace {

namespace s4u = simgrid::s4u;

/// The channels' actor. For each linear piece it sets the links' bandwidths, starts an oversized Comm for
/// each device and Exec for each instance, sleeps to the breakpoint, and reads from them how much SimGrid
/// moved.
class FluidActor {
 public:
  explicit FluidActor(FluidRun& run) : run_(run), scenario_(run.scenario()), rates_(run.outflows()) {
    for (std::size_t index = 0; index < scenario_.devices.size(); ++index) {
      const std::size_t channel = scenario_.devices[index].channel;
      movers_.push_back(
          {device_host(index), channel_receiver(channel), device_link(index), channel_link(channel)});
    }
    for (std::size_t index = 0; index < scenario_.instances.size(); ++index) {
      movers_.push_back({instance_host(index)});
    }
  }

  void operator()() {
    while (!run_.finished()) {
      const double start = s4u::Engine::get_clock();
      if (start + run_.step() <= start) {  // too short for SimGrid's clock
        run_.advance(run_.outflows());
        continue;
      }
      for (std::size_t buffer = scenario_.devices.size(); buffer < movers_.size(); ++buffer) {
        movers_[buffer].exec = run_.outflows()[buffer] > 0 ? s4u::Exec::init() : nullptr;
      }
      simgrid::kernel::actor::simcall_answered([this] { start_piece(); });
      s4u::this_actor::sleep_for(run_.step());
      simgrid::kernel::actor::simcall_answered([&] { end_piece(s4u::Engine::get_clock() - start); });
      check_rates();
      run_.advance(rates_);
    }
  }

 private:
  /// What empties one buffer.
  struct Mover {
    s4u::Host* host = nullptr;
    s4u::Host* receiver = nullptr;  ///< this and the links are a device's
    s4u::Link* feed = nullptr;
    s4u::Link* channel = nullptr;
    s4u::CommPtr transfer;
    s4u::ExecPtr exec;
    double size = 0;  ///< of the activity, in bits
  };

  void start_piece() {
    for (std::size_t buffer = 0; buffer < movers_.size(); ++buffer) {
      Mover& mover = movers_[buffer];
      const double planned = run_.outflows()[buffer];
      const bool backlogged = run_.backlog(buffer) > 0;
      mover.size = 8 * std::ceil(planned * run_.step() / 2);
      if (mover.feed != nullptr) {
        set_rate(*mover.channel, run_.channel_rate(scenario_.devices[buffer].channel));
        set_rate(*mover.feed, backlogged ? boundless : run_.inflow(buffer));
        mover.transfer =
            planned > 0 ? start_transfer(mover.host, mover.receiver, mover.size / 8, {}) : nullptr;
      } else if (mover.exec) {
        mover.exec->set_flops_amount(mover.size)
            ->set_bound(backlogged ? -1 : run_.inflow(buffer))
            ->set_host(mover.host)
            ->start();
      }
    }
  }

  void end_piece(double seconds) {
    for (std::size_t buffer = 0; buffer < movers_.size(); ++buffer) {
      Mover& mover = movers_[buffer];
      double left = mover.size;
      if (mover.transfer) {
        left = 8 * mover.transfer->get_remaining();
        mover.transfer->cancel();
      } else if (mover.exec) {
        left = mover.exec->get_remaining();
        mover.exec->cancel();
      }
      rates_[buffer] = (mover.size - left) / seconds;
    }
  }

  /// The breakpoints were planned for these rates, so SimGrid must have given the same.
  void check_rates() const {
    for (std::size_t buffer = 0; buffer < movers_.size(); ++buffer) {
      const double planned = run_.outflows()[buffer];
      if (std::abs(rates_[buffer] - planned) > 1e-7 * planned + 1e-13 / run_.step()) {
        throw RunError(fmt::format("SimGrid moved a fluid at {} bit/s where its channel or instance gives {}",
                                   rates_[buffer], planned));
      }
    }
  }

  FluidRun& run_;
  const Scenario& scenario_;
  std::vector<Mover> movers_;
  std::vector<double> rates_;
};

}  // namespace

void run_on_simgrid(FluidRun& run) {
  std::exception_ptr failure;
  s4u::Actor::create("channels", device_host(0), [&] {
    try {
      FluidActor{run}();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  });
  s4u::Engine::get_instance()->run();
  if (failure) {
    std::rethrow_exception(failure);
  }
  if (!run.finished()) {
    throw RunError("the simulation deadlocked before the fluid's run had ended");
  }
}

}  // namespace queuegrid
