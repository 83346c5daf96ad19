#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "sim/balancers/balancer.hpp"
#include "sim/hardware/messages.hpp"
#include "sim/elements/vm_copies.hpp"
#include "sim/elements/channel_element.hpp"
#include "sim/measure/recorder.hpp"
#include "sim/elements/tier_element.hpp"

namespace queuegrid {

/// Takes jobs from element to element: over channels and links, and through balancers and tiers. Such a job
/// has a ticket. journeys.cpp has their way, and journeys_watch.cpp what balancers see and failures do.
class Journeys {
 public:
  /// After the VMs' lanes come those of each channel, then one for each tier's updates and each profile.
  [[nodiscard]] static std::size_t count_lanes(const Scenario& scenario, const Hardware& hardware);

  Journeys(const Scenario& scenario, std::uint64_t replication, Lanes& lanes, Hardware& hardware,
           Nodes& nodes, Recorder& journal, const JobCounts& ledger);
  Journeys(const Journeys&) = delete;
  Journeys& operator=(const Journeys&) = delete;
  ~Journeys() = default;

  /// Whether the source's jobs can do without a ticket.
  [[nodiscard]] bool is_plain(const Source& source) const;

  /// A job leaves its source for that copy of its first VM. `listed` has its size, and a job list's work.
  void start(std::size_t source, Job job, const ListedJob& listed, std::size_t copy, double now);

  /// A job with a ticket has been served. It moves on only after all departures of this instant.
  void end_visit(std::size_t node, const Job& job, double now);

  [[nodiscard]] bool has_onward() const { return !onward_.empty(); }
  void move_on(double now);

  /// A lane that is no VM's was due.
  void fire(std::size_t lane, double now);

  [[nodiscard]] Messages& messages() { return messages_; }
  void deliver(std::uint64_t message, double now);

  /// Null unless the lane is that channel's, or that profile's.
  [[nodiscard]] const Uplink* uplink_of(std::size_t lane) const;
  [[nodiscard]] std::size_t channel_of(std::size_t lane) const {
    return (lane - nodes_.lane_count()) / Uplink::lane_count;
  }
  [[nodiscard]] const Hardware::Profile* profile_of(std::size_t lane) const;

  /// Jobs on channels and links, and between two visits.
  [[nodiscard]] std::uint64_t count_under_way() const;
  [[nodiscard]] static bool is_update(const Job& job) { return job.ticket == update_ticket; }

  /// Appends the totals over time of the channels and tiers.
  void read(double now, std::vector<RatioSums>& ratios);

  /// Appends the tiers' tallies, and the ratios that count jobs.
  void add_to(Record& record);

 private:
  static constexpr std::uint32_t update_ticket = no_ticket - 1;

  struct Ticket {
    std::size_t source = 0;
    double work = 0;  ///< from a job list
    double bytes = 0;
    std::size_t node = 0;  ///< that it is bound for on a channel, or has just left
    bool on_channel = false;
    TierPassage passage;
    double balanced_at = -1;  ///< when it last passed a balancer
    std::uint32_t passes_then = 0;
    std::uint32_t passes = 0;
  };

  struct Watcher {
    std::size_t vm;
    std::size_t target;
  };

  /// What only journeys need of a node.
  struct Site {
    std::size_t failing_host = no_host;
    std::vector<Watcher> watchers;
    std::vector<Job> incoming;  ///< on links; kept only if it has watchers
  };

  /// And of a VM.
  struct Stage {
    std::vector<Stream*> works;      ///< by class; null where a job list gives it
    std::unique_ptr<Stream> shares;  ///< for where its jobs go next
    std::unique_ptr<Balancer> balancer;
    std::unique_ptr<TierRun> tier;
    bool needs_work = false;  ///< a balancer looks at how much its copies have
    RatioSums local;
    RatioSums moved;
    RatioSums squared_errors;
  };

  /// Where a hop starts.
  struct Origin {
    std::size_t host = no_host;
    std::size_t failing_host = no_host;
    double bytes = 0;
  };

  void add_stages(std::uint64_t replication);
  void leave_source(const Job& job, double now);
  void leave_balancer(const Job& job, std::size_t node, Balancer& balancer, double now);
  [[nodiscard]] bool circles(Ticket& ticket, std::size_t node, const Balancer& balancer, double now) const;
  void leave_vm(const Job& job, std::size_t node, double now);
  [[nodiscard]] Origin origin_at(std::size_t node, const Ticket& ticket) const;
  [[nodiscard]] std::size_t any_entry(std::size_t vm, Stream& shares) const;
  void head_for(const Job& job, std::size_t node, const Origin& origin, double now);
  void go(Job job, std::size_t node, const Origin& origin, double now);
  void send(const Job& job, std::size_t node, const Origin& origin, double now);
  void enter(Job job, std::size_t node, double now);
  void lose_on_way(Job job, std::string_view element, double now);
  void lose_at(const Job& job, std::size_t node, double now);
  void leave(const Job& job, double now, bool lost);
  void send_update(std::size_t vm, double now);

  void add_balancer(std::size_t vm, const Balancing& balancing, std::uint64_t replication);
  void report(std::size_t node, double now);
  void list_jobs(std::size_t node, double now, std::vector<Sighting>& sightings);
  [[nodiscard]] double move_time(std::size_t from, std::size_t to, double bytes) const;
  void forget_incoming(const Message& message);
  void change_profile(std::size_t profile, double now);
  void cut_off_messages(double now);
  [[nodiscard]] bool can_reach(const Vm& front, const Target& target, const std::vector<bool>& serving) const;
  void tell_balancers_what_is_up();

  const Scenario& scenario_;
  Lanes& lanes_;
  Hardware& hardware_;
  Nodes& nodes_;
  Recorder& journal_;
  const JobCounts& ledger_;
  Messages messages_;
  std::vector<std::unique_ptr<Uplink>> uplinks_;  ///< by channel; null where no job crosses it
  std::vector<std::size_t> tiers_;                ///< the VMs that are
  std::size_t first_tier_lane_;
  std::size_t first_profile_lane_ = 0;
  std::vector<std::unique_ptr<Stream>> work_streams_;
  std::vector<Stage> stages_;
  std::vector<Site> sites_;
  std::vector<Ticket> tickets_;
  std::vector<std::uint32_t> free_tickets_;
  JobLine onward_;
  std::vector<Job> listed_;
};

}  // namespace queuegrid
