#include "model/system/channel.hpp"

#include <algorithm>

namespace queuegrid {

double duration_of(const Trace& trace, std::size_t first) {
  double total = 0;
  for (std::size_t row = first; row < trace.rows.size(); ++row) {
    total += trace.rows[row].duration;
  }
  return total;
}

double mean_rate(const Trace& trace, std::size_t first) {
  double bits = 0;
  for (std::size_t row = first; row < trace.rows.size(); ++row) {
    bits += trace.rows[row].duration * trace.rows[row].rate;
  }
  return bits / duration_of(trace, first);
}

double period_of(const Trace& trace) {
  return trace.loop_from ? duration_of(trace, *trace.loop_from) : 0;
}

double long_run_rate(const Trace& trace) {
  return trace.loop_from ? mean_rate(trace, *trace.loop_from) : trace.rows.back().rate;
}

double mean_rate(const Channel& channel) {
  return channel.trace ? mean_rate(*channel.trace) : channel.chain->mean_rate;
}

std::vector<double> rates_of(const Channel& channel) {
  if (!channel.replayed) {
    return channel.chain ? channel.chain->rates : std::vector{0.0};
  }
  std::vector<double> rates(channel.trace->rows.size());
  std::ranges::transform(channel.trace->rows, rates.begin(), &TraceRow::rate);
  return rates;
}

double offloaded_to(const std::vector<Device>& devices, std::size_t Device::*member, std::size_t index) {
  double total = 0;
  for (const Device& device : devices) {
    total += device.*member == index ? device.offloaded : 0;
  }
  return total;
}

std::set<std::size_t> channels_into(const std::vector<Device>& devices, std::size_t instance) {
  std::set<std::size_t> channels;
  for (const Device& device : devices) {
    if (device.instance == instance) {
      channels.insert(device.channel);
    }
  }
  return channels;
}

}  // namespace queuegrid
