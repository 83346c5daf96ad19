#include "sim/measure/recorder.hpp"

#include "model/base/text.hpp"

namespace queuegrid {

Recorder::Recorder(const Scenario& scenario, JobCounts& counts, std::uint64_t replication, JobLog::Sink log)
    : scenario_(scenario), counts_(counts) {
  const bool replay = replays_job_list(scenario);
  for (const Source& source : scenario.sources) {
    OfSource& own = sources_.emplace_back(OfSource{.awaited = !replay || source.list ? 1U : 0U});
    if (!makes_one_visit(scenario, source)) {
      own.meter =
          std::make_unique<EndToEndMeter>(service_range(scenario, source).shortest, scenario.run.time_bounds);
    }
  }
  if (log) {
    log_.emplace(replication, counts.first_measured, std::move(log));
  }
}

void Recorder::log_visit(const Job& job, Address where, double now, bool lost) {
  if (const Vm& vm = scenario_.vms[where.element]; computes(vm) || lost) {
    stay(job, vm.classes[job.job_class], vm.count > 1 ? copy_name(vm, where.copy) : vm.name, now, lost);
  }
}

void Recorder::stay(const Job& job, std::size_t source, std::string_view place, double now, bool lost) {
  if (log_ && is_measured(job)) {
    log_->add(job, csv_text(scenario_.sources[source].name), csv_text(place), now, lost);
  }
}

void Recorder::add_to(Record& record) {
  if (log_) {
    log_->flush();
  }
  for (const OfSource& source : sources_) {
    if (source.meter) {
      source.meter->add_to(record);
    }
  }
}

}  // namespace queuegrid
