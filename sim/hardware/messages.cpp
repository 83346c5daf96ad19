#include "sim/hardware/messages.hpp"

namespace queuegrid {

void Messages::send(Message message, double now) {
  // SimGrid's cost for each event grows with their number.
  if (constexpr std::size_t most_messages = 20'000; messages_.size() == most_messages) {
    throw RunError(
        "more than 20,000 transfers are under way at once: a link cannot keep up, or its outage is too long");
  }
  area_ = area(now);
  since_ = now;
  hardware_.begin_transfer(*message.route);
  message.number = sent_++;
  messages_.emplace_hint(messages_.end(), message.number, message);
}

Message Messages::remove(std::uint64_t number, bool delivered, double now) {
  area_ = area(now);
  since_ = now;
  const Message message = messages_.extract(number).mapped();
  hardware_.end_transfer(*message.route, delivered ? message.bytes : 0);
  return message;
}

std::vector<Message> Messages::cancel_if(const std::function<bool(const Message&)>& cut_off, double now) {
  std::vector<Message> lost;
  for (const auto& [number, message] : messages_) {
    if (cut_off(message)) {
      lost.push_back(message);
    }
  }
  for (const Message& message : lost) {
    cancelled_.push_back(remove(message.number, false, now).number);
  }
  return lost;
}

Message Messages::receive(std::uint64_t number, double now) {
  return remove(number, true, now);
}

std::optional<Message> Messages::take_new() {
  while (taken_ < sent_) {
    if (const auto found = messages_.find(taken_++); found != messages_.end()) {
      return found->second;
    }
  }
  return std::nullopt;
}

std::optional<std::uint64_t> Messages::take_cancelled() {
  if (cancelled_.empty()) {
    return std::nullopt;
  }
  const std::uint64_t number = cancelled_.back();
  cancelled_.pop_back();
  return number;
}

}  // namespace queuegrid
