#include "base/context.hpp"

#include <algorithm>
#include <utility>

namespace hccc {

Context::Context(Host host) : host_(std::move(host)) {}

void Context::poll() {
  if (std::this_thread::get_id() != owner_) {
    if (team_.stopping()) throw Stopped{};
    return;
  }
  // Only a worker's failure stops the team behind its owner's back, and wait() rethrows it.
  if (team_.stopping()) team_.wait([this] { serve_host(); });
  serve_host();
}

void Context::serve_host() {
  if (host_.service) host_.service();
  if (host_.progress && milliseconds_since(last_report_) >= 1000) {
    last_report_ = Clock::now();
    const std::uint64_t done = done_.load(std::memory_order_relaxed);
    // A total can be an estimate, which is of no use once it is passed.
    host_.progress(phase_, done, done <= total_ ? total_ : 0);
  }
}

void Context::begin_phase(const char* phase, std::uint64_t total) {
  phase_ = phase;
  total_ = total;
  set_progress(0);
  if (host_.new_phase) host_.new_phase(phase, total);
  serve_host();
}

void Context::notice(const Notice& notice) const {
  if (host_.notice) host_.notice(notice);
}

void Context::parallel(unsigned lanes, std::size_t count,
                       const std::function<void(std::size_t, unsigned)>& task) {
  std::atomic<std::size_t> next{0};
  const auto drain = [&](unsigned lane) {
    for (std::size_t index = next++; index < count; index = next++) {
      poll();
      task(index, lane);
    }
  };
  if (lanes <= 1 || count <= 1) {
    drain(0);
    return;
  }
  team_.start(static_cast<unsigned>(std::min<std::size_t>(lanes, count)) - 1, drain);
  lead([&] { drain(0); });
}

void Context::side_by_side(const std::function<void()>& here, const std::function<void()>& there) {
  team_.start(1, [&](unsigned /*worker*/) { there(); });
  lead(here);
}

// Does the calling thread's share of the job that the team has started, and waits for the rest.
void Context::lead(const std::function<void()>& own_share) {
  try {
    own_share();
    team_.wait([this] { serve_host(); });
  } catch (...) {
    team_.abandon();
    throw;
  }
}

void make_resident(void* block, std::size_t bytes, unsigned lanes, Context& context) {
  if (bytes < 8 * kHugePage) return;
  context.parallel(lanes, bytes / kHugePage, [&](std::size_t chunk, unsigned /*lane*/) {
    static_cast<volatile char*>(block)[chunk * kHugePage] = 0;
  });
}

}  // namespace hccc
