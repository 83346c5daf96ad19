#include "sim/measure/recorder.hpp"

#include "model/base/text.hpp"

namespace queuegrid {

Recorder::Recorder(const Scenario& scenario, JobCounts& ledger, std::uint64_t replication, JobLog::Sink log)
    : scenario_(scenario), ledger_(ledger), replay_(replays_job_list(scenario)) {
  for (const Source& source : scenario.sources) {
    journeys_.push_back(makes_one_visit(scenario, source)
                            ? nullptr
                            : std::make_unique<EndToEndMeter>(service_range(scenario, source).shortest,
                                                             scenario.run.time_bounds));
  }
  if (log) {
    log_.emplace(replication, ledger.first_measured, std::move(log));
  }
}

void Recorder::visit(const Job& job, std::size_t source, const Node& node, double now, bool lost) {
  if (!ledger_.is_measured(job)) {
    return;
  }
  node.count_visit(job, now, lost);
  if (const Vm& vm = scenario_.vms[node.vm]; log_ && (computes(vm) || lost)) {
    stay(job, source, vm.count > 1 ? copy_name(vm, node.copy) : vm.name, now, lost);
  }
}

void Recorder::stay(const Job& job, std::size_t source, std::string_view element, double now, bool lost) {
  if (log_ && ledger_.is_measured(job)) {
    log_->add(job, csv_text(scenario_.sources[source].name), csv_text(element), now, lost);
  }
}

void Recorder::leave(const Job& job, std::size_t source, double now, bool lost) {
  ++ledger_.left;
  if (!ledger_.is_measured(job)) {
    return;
  }
  ledger_.end_time = now;
  ledger_.outstanding -= !replay_ || scenario_.sources[source].list ? 1 : 0;
  if (journeys_[source]) {
    journeys_[source]->count(job, now, lost);
  }
  if (log_) {
    log_->close(job);
  }
}

void Recorder::add_to(Record& record) {
  if (log_) {
    log_->flush();
  }
  for (const auto& journey : journeys_) {
    if (journey) {
      journey->add_to(record);
    }
  }
}

}  // namespace queuegrid
