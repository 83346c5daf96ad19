#include "sim/routing/router.hpp"

#include <utility>

namespace queuegrid {

Router::Router(const Scenario& scenario, Hardware& hardware, Timers& timers, Recorder& recorder)
    : scenario_(scenario), hardware_(hardware), timers_(timers), recorder_(recorder), messages_(hardware) {}

RequestHandle Router::open(const Request& request, Job& job) {
  const RequestHandle handle = requests_.open(request);
  job.request = handle.index;
  return handle;
}

void Router::forward(Job job, const Address& to, const Departure& departure, double now) {
  elements_[to.element]->prepare(job, to.copy);
  send(job, to, departure, now);
}

void Router::send(Job job, const Address& to, const Departure& departure, double now) {
  Element& element = *elements_[to.element];
  const Platform* platform = departure.bytes > 0 && scenario_.platform ? &*scenario_.platform : nullptr;
  const Site site = platform != nullptr ? element.site(to.copy) : departure.from;
  // A job for a host that is down is lost there at once.
  const bool crosses =
      platform != nullptr && site.host != departure.from.host && hardware_.is_up(site.failing_host);
  job.arrival = now;
  job.start = never;
  if (job.request != background) {
    Request& request = request_of(job);
    request.at = to;
    request.state = crosses ? Request::State::on_links : Request::State::at_element;
  }
  if (!crosses) {
    element.accept(job, to.copy, now);
    return;
  }
  const Route& route = platform->route(departure.from.host, site.host);
  if (const Link* broken = hardware_.broken_link(route)) {
    lose_on_way(job, broken->name, now);
    return;
  }
  messages_.send(
      {job, to, departure.bytes, departure.from.host, site.host, departure.from.failing_host, &route}, now);
  element.expect(job, to.copy, now);
}

void Router::deliver(std::uint64_t message, double now) {
  Message arrived = messages_.receive(message, now);
  Element& element = *elements_[arrived.address.element];
  element.stop_expecting(arrived.job, arrived.address.copy, true, now);
  if (arrived.job.request != background) {
    request_of(arrived.job).state = Request::State::at_element;
  }
  arrived.job.arrival = now;
  element.accept(arrived.job, arrived.address.copy, now);
}

void Router::hold_served(const Job& job) {
  request_of(job).state = Request::State::served;
  served_.push(job);
}

void Router::pass_on_one(double now) {
  const Job job = served_.front();
  served_.pop();
  const Address at = request_of(job).at;
  elements_[at.element]->pass_on(job, at.copy, now);
}

void Router::finish(const Job& job, Ending ending, double now) {
  RequestOwner& owner = *request_of(job).owner;
  requests_.close(job.request);
  owner.request_ended(job, ending, now);
}

void Router::lose_on_way(const Job& job, std::string_view place, double now) {
  if (job.request != background) {
    end_on_way(job, place, Ending::lost, now);
  }
}

void Router::end_on_way(Job job, std::string_view place, Ending ending, double now) {
  job.start = never;
  recorder_.stay(job, request_of(job).source, place, now, true);
  finish(job, ending, now);
}

void Router::cancel(RequestHandle handle, double now) {
  if (!requests_.is_open(handle)) {
    return;
  }
  const Address at = requests_[handle.index].at;
  Element& element = *elements_[at.element];
  if (requests_[handle.index].state == Request::State::at_element) {
    finish(element.remove(handle.index, at.copy, now), Ending::cancelled, now);
  } else if (const auto job = served_.remove(handle.index)) {
    finish(*job, Ending::cancelled, now);
  } else {
    const auto is_own = [&](const Message& message) { return message.job.request == handle.index; };
    for (const Message& message : messages_.cancel_if(is_own, now)) {
      element.stop_expecting(message.job, at.copy, false, now);
      end_on_way(message.job, host_at(scenario_, message.to)->name, Ending::cancelled, now);
    }
  }
}

void Router::set_timer(RequestHandle handle, double time, std::function<void(double)> action) {
  timers_.set(time, [this, handle, action = std::move(action)](double now) {
    if (requests_.is_open(handle)) {
      action(now);
    }
  });
}

void Router::cut_off_messages(double now) {
  const auto is_cut_off = [this](const Message& message) {
    return !hardware_.is_up(message.failing_sender) ||
           !hardware_.is_up(elements_[message.address.element]->site(message.address.copy).failing_host) ||
           hardware_.broken_link(*message.route) != nullptr;
  };
  for (const Message& message : messages_.cancel_if(is_cut_off, now)) {
    elements_[message.address.element]->stop_expecting(message.job, message.address.copy, false, now);
    const Link* broken = hardware_.broken_link(*message.route);
    const std::size_t failed = hardware_.is_up(message.failing_sender) ? message.to : message.from;
    lose_on_way(message.job, broken != nullptr ? broken->name : host_at(scenario_, failed)->name, now);
  }
}

std::uint64_t Router::count_jobs() const {
  std::uint64_t jobs = served_.size();
  for (const Element* element : elements_) {
    jobs += element->count_jobs();
  }
  for (const auto& [number, message] : messages_.under_way()) {
    jobs += message.job.request != background ? 1 : 0;
  }
  return jobs;
}

}  // namespace queuegrid
