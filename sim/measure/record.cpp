#include "sim/measure/record.hpp"

#include <type_traits>

#include "sim/process/bytes.hpp"

namespace queuegrid {

/// Bins are most of a record, so they go as one block.
template <class Archive>
void save(Archive& archive, const std::vector<Bin>& bins) {
  static_assert(std::is_trivially_copyable_v<Bin>);
  archive(bins.size(), cereal::binary_data(bins.data(), bins.size() * sizeof(Bin)));
}

template <class Archive>
void load(Archive& archive, std::vector<Bin>& bins) {
  std::size_t size = 0;
  archive(size);
  bins.resize(size);
  archive(cereal::binary_data(bins.data(), size * sizeof(Bin)));
}

template <class Archive>
void serialize(Archive& archive, Histogram::Mark& mark) {
  archive(mark.bound, mark.within);
}

template <class Archive>
void serialize(Archive& archive, JobSums& sums) {
  archive(sums.done, sums.lost, sums.missed, sums.response, sums.response_squares, sums.waiting,
          sums.lost_after_no_wait);
}

template <class Archive>
void serialize(Archive& archive, Areas& areas) {
  archive(areas.jobs, areas.waiting, areas.waiting_squares, areas.busy_cores, areas.workload,
          areas.preemptions);
}

template <class Archive>
void serialize(Archive& archive, Tally& tally) {
  archive(tally.sums, tally.areas, tally.responses, tally.waits, tally.over_time.states,
          tally.over_time.workloads);
}

template <class Archive>
void serialize(Archive& archive, RatioSums& ratio) {
  archive(ratio.key.scope, ratio.key.quantity, ratio.key.element, ratio.key.member, ratio.key.group,
          ratio.top, ratio.bottom);
}

template <class Archive>
void serialize(Archive& archive, FlowTally& flow) {
  archive(flow.sums.backlog, flow.sums.entered, flow.sums.moved, flow.sums.moved_squares,
          flow.sums.backlogged, flow.sums.peak, flow.samples);
}

template <class Archive>
void serialize(Archive& archive, Record& record) {
  archive(record.duration, record.end_time, record.measured, record.simulated, record.elapsed, record.levels,
          record.tallies, record.ratios, record.flows);
}

JobSums& JobSums::operator+=(const JobSums& other) {
  done += other.done;
  lost += other.lost;
  missed += other.missed;
  response += other.response;
  response_squares += other.response_squares;
  waiting += other.waiting;
  lost_after_no_wait += other.lost_after_no_wait;
  return *this;
}

Areas& Areas::operator+=(const Areas& other) {
  jobs += other.jobs;
  waiting += other.waiting;
  waiting_squares += other.waiting_squares;
  busy_cores += other.busy_cores;
  workload += other.workload;
  preemptions += other.preemptions;
  return *this;
}

std::string pack(const Record& record) {
  return to_bytes(record);
}

Record unpack_record(std::string_view bytes) {
  return from_bytes<Record>(bytes);
}

}  // namespace queuegrid
