#pragma once

// A VM as an element: copies that each have a waiting room, a discipline and some cores.
//
// A job that finds its copy full or down is lost. Any other is the copy's until its work is done, and then
// follows the VM's `to`, or has ended. Balancers that look at the queues register here, and hear of every
// change. A balancer and a tier queue their jobs in the same way, so they are VM elements that pass jobs on
// differently.

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "sim/balancers/chooser.hpp"
#include "sim/elements/context.hpp"

namespace queuegrid {

/// Whoever follows the queue of a copy, which it knows as its `target`.
class QueueWatcher {
 public:
  QueueWatcher() = default;
  QueueWatcher(const QueueWatcher&) = delete;
  QueueWatcher& operator=(const QueueWatcher&) = delete;
  virtual ~QueueWatcher() = default;

  virtual void see_queue(std::size_t target, const QueueReading& reading) = 0;
  virtual void see_end(std::size_t target, const JobView& job, bool measured) = 0;
};

class VmElement : public Element {
 public:
  VmElement(Context& context, std::size_t index);

  /// Called once all elements exist.
  virtual void connect() {}

  void prepare(Job& job, std::size_t copy) override;
  void accept(const Job& job, std::size_t copy, double now) override;
  void pass_on(const Job& job, std::size_t copy, double now) override;
  Job remove(std::uint32_t request, std::size_t copy, double now) override;
  [[nodiscard]] std::uint64_t count_jobs() const override;
  [[nodiscard]] Site site(std::size_t copy) const override { return states_[copy].site; }
  void expect(const Job& job, std::size_t copy, double now) override;
  void stop_expecting(const Job& job, std::size_t copy, bool arrived, double now) override;
  void host_failed(std::size_t host, double now) override;

  /// That copy has done the work of a job that has a request, or is background work.
  void end_service(const Job& job, std::size_t copy, double now);

  /// Whether nothing but its meters and its source needs to hear of a job here.
  [[nodiscard]] bool is_unobserved() const;

  // What a balancer asks of its targets.

  /// With `needs_work` the readings also have the unfinished work, which costs more.
  void add_watcher(std::size_t copy, QueueWatcher& watcher, std::size_t target, bool needs_work);

  /// Appends the jobs at that copy and on their way to it.
  void list_jobs(std::size_t copy, double now, std::vector<JobView>& views);

  /// Where a job goes that a balancer has sent to this copy.
  [[nodiscard]] virtual Address entry_for(std::size_t copy, Stream& /*shares*/) const {
    return {index_, copy};
  }

  /// Whether a job for that copy would get there and find it up. `from` is the host from which it crosses
  /// links, or `no_host`. `asked` has the balancers that are on its way already.
  [[nodiscard]] virtual bool can_take(std::size_t copy, std::size_t from, std::set<std::size_t>& asked) const;

 protected:
  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] std::size_t index() const { return index_; }
  [[nodiscard]] const Vm& vm() const { return vm_; }
  /// Random numbers for where its jobs go next. Only a VM with a `to` has them.
  [[nodiscard]] Stream& shares() { return *shares_; }

  /// One of its copies at which jobs can enter, at random.
  [[nodiscard]] Address any_entry(Stream& shares) const;
  [[nodiscard]] Departure departure_from(std::size_t copy, const Job& job) const;

  /// For an element that has more to do with a served job even if it has no `to`.
  void always_pass_on() { passes_on_ = true; }

 private:
  struct Watch {
    QueueWatcher* watcher = nullptr;
    std::size_t target = 0;
  };

  struct CopyState {
    Site site;
    std::vector<Watch> watches;
    std::vector<Job> incoming;  ///< on links; kept only if it is watched
  };

  void lose(const Job& job, std::size_t copy, double now);
  void report(std::size_t copy, double now);

  Context& context_;
  std::size_t index_;
  const Vm& vm_;
  VmCopy* copies_;
  std::vector<CopyState> states_;               ///< by copy
  std::vector<std::shared_ptr<Stream>> works_;  ///< by class; null where a job list gives it
  std::unique_ptr<Stream> shares_;
  bool passes_on_;
  bool reports_work_ = false;
  std::vector<Job> listed_;
};

}  // namespace queuegrid
