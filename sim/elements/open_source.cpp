#include "sim/elements/open_source.hpp"

namespace queuegrid {

OpenSource::OpenSource(Context& context, std::size_t index, std::optional<std::size_t> channel)
    : context_(context),
      index_(index),
      source_(context.scenario.sources[index]),
      channel_(channel),
      skips_router_(makes_one_visit(context.scenario, source_) && context.vms[source_.vm]->is_unobserved()),
      job_class_(static_cast<std::uint32_t>(source_.path.front().job_class)),
      copies_(context.copies.of_vm(source_.vm)),
      arrivals_(source_, skips_router_ ? &context.scenario.vms[source_.vm] : nullptr,
                context.scenario.run.seed, context.replication) {
  if (const std::size_t copies = entry_copies(context.scenario.vms[source_.vm]); copies > 1) {
    copy_choice_.emplace(draw_choices(copies, context.stream(source_.name + ".to")));
  }
}

void OpenSource::send_request(Job job, const ListedJob& listed, const Address& first_stop, double now) {
  Router& router = context_.router;
  router.open(
      {.owner = this, .source = index_, .work = listed.work, .bytes = listed.size, .first_stop = first_stop},
      job);
  // A source fails only with a host that it names.
  const Site site{source_.origin, source_.host ? source_.origin : no_host};
  if (!context_.hardware.is_up(site.failing_host)) {
    router.lose_on_way(job, source_.name, now);
  } else if (channel_) {
    router.forward(job, {*channel_}, {}, now);
  } else {
    router.forward(job, first_stop, {site, source_.has_stored_input ? 0 : listed.size}, now);
  }
}

}  // namespace queuegrid
