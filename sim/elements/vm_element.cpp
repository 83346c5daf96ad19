#include "sim/elements/vm_element.hpp"

#include <algorithm>
#include <span>

#include "sim/random/arrivals.hpp"

namespace queuegrid {

VmElement::VmElement(Context& context, std::size_t index)
    : context_(context),
      index_(index),
      vm_(context.scenario.vms[index]),
      copies_(context.copies.of_vm(index)),
      passes_on_(!vm_.to.empty()) {
  const Scenario& scenario = context.scenario;
  for (std::size_t copy = 0; copy < vm_.count; ++copy) {
    states_.push_back({.site = {vm_.seats[copy].host, failing_host(scenario, vm_, copy)}});
  }
  for (const std::size_t member : vm_.classes) {
    const Source& source = scenario.sources[member];
    std::shared_ptr<Stream> own;
    std::shared_ptr<Stream>& works = vm_.work ? own : context.source_works[member];
    if (!works && work_at(vm_, source) != nullptr) {
      works = std::make_shared<Stream>(draw_work(vm_, source, scenario.run.seed, context.replication));
    }
    works_.push_back(works);
  }
  if (!vm_.to.empty()) {
    shares_ = std::make_unique<Stream>(draw_shares(context.stream(vm_.name + ".to")));
  }
}

void VmElement::prepare(Job& job, std::size_t copy) {
  const Request& request = context_.router.request_of(job);
  job.job_class = std::ranges::lower_bound(vm_.classes, request.source) - vm_.classes.begin();
  Stream* works = works_[job.job_class].get();
  job.work = (works != nullptr ? works->next() : request.work) * copies_[copy].slowness;
}

void VmElement::accept(const Job& job, std::size_t copy, double now) {
  if (!context_.hardware.is_up(states_[copy].site.failing_host) || !copies_[copy].enter(job, now)) {
    lose(job, copy, now);
  }
  report(copy, now);
}

void VmElement::end_service(const Job& job, std::size_t copy, double now) {
  if (job.request == background) {
    return;
  }
  context_.recorder.visit(job, {index_, copy}, copies_[copy].meters[job.job_class], now, false);
  report(copy, now);
  for (const auto& [watcher, target] : states_[copy].watches) {
    const Request& request = context_.router.request_of(job);
    watcher->see_end(target, {request.source, request.bytes, now - job.start},
                     context_.recorder.is_measured(job));
  }
  if (passes_on_) {
    context_.router.hold_served(job);
  } else {
    context_.router.finish(job, Ending::done, now);
  }
}

void VmElement::pass_on(const Job& job, std::size_t copy, double now) {
  double left = shares_ ? shares_->next() : 0;
  for (const Hop& hop : vm_.to) {
    if (left -= hop.share; left < 0) {
      context_.router.forward(job, context_.vms[hop.vm]->any_entry(*shares_), departure_from(copy, job), now);
      return;
    }
  }
  context_.router.finish(job, Ending::done, now);
}

Job VmElement::remove(std::uint32_t request, std::size_t copy, double now) {
  const Job job = copies_[copy].remove(request, now);
  context_.recorder.visit(job, {index_, copy}, copies_[copy].meters[job.job_class], now, true);
  report(copy, now);
  return job;
}

void VmElement::lose(const Job& job, std::size_t copy, double now) {
  if (job.request != background) {
    context_.recorder.visit(job, {index_, copy}, copies_[copy].meters[job.job_class], now, true);
    context_.router.finish(job, Ending::lost, now);
  }
}

void VmElement::host_failed(std::size_t host, double now) {
  for (std::size_t copy = 0; copy < states_.size(); ++copy) {
    if (states_[copy].site.failing_host == host) {
      for (const Job& job : context_.copies.clear(copies_[copy], now)) {
        lose(job, copy, now);
      }
      report(copy, now);
    }
  }
}

std::uint64_t VmElement::count_jobs() const {
  std::vector<Job> jobs;
  for (const VmCopy& copy : std::span(copies_, vm_.count)) {
    copy.policy->list(jobs);
  }
  return jobs.size() - std::ranges::count(jobs, background, &Job::request);
}

Address VmElement::any_entry(Stream& shares) const {
  const std::size_t copies = entry_copies(vm_);
  return {index_, copies > 1 ? index_at(shares.next(), copies) : 0};
}

Departure VmElement::departure_from(std::size_t copy, const Job& job) const {
  const Request& request = context_.router.request_of(job);
  if (request.bytes == 0 || context_.scenario.sources[request.source].has_stored_input) {
    return {};
  }
  return {states_[copy].site, request.bytes};
}

bool VmElement::is_unobserved() const {
  return std::ranges::all_of(states_, [](const CopyState& state) {
    return state.site.failing_host == no_host && state.watches.empty();
  });
}

void VmElement::add_watcher(std::size_t copy, QueueWatcher& watcher, std::size_t target, bool needs_work) {
  states_[copy].watches.push_back({&watcher, target});
  reports_work_ |= needs_work;
  if (Pace* pace = copies_[copy].pace; needs_work && pace != nullptr) {
    pace->on_change = [this, copy](double now) { report(copy, now); };
  }
}

void VmElement::expect(const Job& job, std::size_t copy, double now) {
  if (!states_[copy].watches.empty()) {
    states_[copy].incoming.push_back(job);
    report(copy, now);
  }
}

void VmElement::stop_expecting(const Job& job, std::size_t copy, bool arrived, double now) {
  std::vector<Job>& incoming = states_[copy].incoming;
  if (const auto found = std::ranges::find(incoming, job.request, &Job::request); found != incoming.end()) {
    incoming.erase(found);
  }
  if (!arrived) {
    report(copy, now);
  }
}

void VmElement::report(std::size_t copy, double now) {
  const CopyState& state = states_[copy];
  if (state.watches.empty()) {
    return;
  }
  QueueReading reading{
      .jobs = static_cast<double>(context_.copies.jobs_at(copies_[copy]) + state.incoming.size()),
      .time = now};
  if (reports_work_) {
    for (Meter& meter : std::span(copies_[copy].meters, works_.size())) {
      reading.work += meter.workload(now);
      reading.drain += meter.drain();
    }
    for (const Job& job : state.incoming) {
      reading.work += job.work;
    }
  }
  for (const auto& [watcher, target] : state.watches) {
    watcher->see_queue(target, reading);
  }
}

void VmElement::list_jobs(std::size_t copy, double now, std::vector<JobView>& views) {
  listed_.clear();
  copies_[copy].policy->list(listed_);
  listed_.insert(listed_.end(), states_[copy].incoming.begin(), states_[copy].incoming.end());
  for (const Job& job : listed_) {
    const Request& request = context_.router.request_of(job);
    views.push_back({request.source, request.bytes, job.start == never ? -1 : now - job.start});
  }
}

bool VmElement::can_take(std::size_t copy, std::size_t from, std::set<std::size_t>& /*asked*/) const {
  const Site& own = states_[copy].site;
  const auto& platform = context_.scenario.platform;
  const bool crosses = from != no_host && from != own.host;
  return context_.hardware.is_up(own.failing_host) &&
         !(crosses && platform && context_.hardware.broken_link(platform->route(from, own.host)) != nullptr);
}

}  // namespace queuegrid
