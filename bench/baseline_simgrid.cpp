#include <deque>
#include <simgrid/s4u.hpp>

#include "bench/baselines.hpp"
#include "sim/actors/simgrid_setup.hpp"

namespace queuegrid {

double run_minimal_simgrid(BaselineQueue queue) {
  namespace s4u = simgrid::s4u;
  const s4u::Engine& engine = start_simgrid(false);
  s4u::Engine::set_config("surf/precision", 1e-9);
  s4u::NetZone* zone = s4u::create_empty_zone("zone");
  s4u::Host* host = zone->create_host("host", 1e9)->set_core_count(static_cast<int>(queue.servers))->seal();
  zone->seal();
  const s4u::SemaphorePtr ready = s4u::Semaphore::create(0);
  std::deque<double> waiting;
  double total = 0;
  double done = 0;
  for (std::size_t server = 0; server < queue.servers; ++server) {
    s4u::Actor::create("worker", host, [&] {
      while (true) {
        ready->acquire();
        const double arrived = waiting.front();
        waiting.pop_front();
        s4u::this_actor::execute(1e9 * queue.service());
        total += s4u::Engine::get_clock() - arrived;
        ++done;
      }
    })->daemonize();
  }
  s4u::Actor::create("source", host, [&] {
    for (std::size_t job = 0; job < queue.jobs; ++job) {
      s4u::this_actor::sleep_for(queue.gap());
      waiting.push_back(s4u::Engine::get_clock());
      ready->release();
    }
  });
  engine.run();
  return total / done;
}

}  // namespace queuegrid
