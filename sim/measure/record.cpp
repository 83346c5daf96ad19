#include "sim/measure/record.hpp"

#include "sim/process/bytes.hpp"

namespace queuegrid {
namespace {

template <class Archive>
void transfer(Archive& archive, Record& record) {
  archive(record.duration, record.end_time, record.measured, record.simulated, record.elapsed, record.levels,
          record.ratios);
  archive.count(record.tallies);
  for (Tally& tally : record.tallies) {
    archive(tally.sums, tally.areas);
    tally.responses.transfer(archive);
    tally.waits.transfer(archive);
  }
  archive.count(record.flows);
  for (FlowTally& flow : record.flows) {
    archive(flow.sums);
    flow.samples.transfer(archive);
  }
}

}  // namespace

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

std::string pack(Record record) {
  ByteWriter writer;
  transfer(writer, record);
  return writer.take();
}

Record unpack_record(std::string_view bytes) {
  ByteReader reader(bytes);
  Record record;
  transfer(reader, record);
  return record;
}

}  // namespace queuegrid
