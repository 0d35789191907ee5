// What ties a computation to its host: cancel, progress, notices and threads.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <thread>

#include "base/memory.hpp"
#include "base/notice.hpp"
#include "base/team.hpp"

namespace hccc {

using Clock = std::chrono::steady_clock;

inline double milliseconds_since(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

// Each callback may be empty, and runs only on the thread that created the Context.
struct Host {
  // Handles pending interrupts. Throws to cancel the computation.
  std::function<void()> service;
  // Called about once a second. `total` is 0 where it is unknown.
  std::function<void(const char* phase, std::uint64_t done, std::uint64_t total)> progress;
  // Called at the start of each phase, which may then wait for long without a poll.
  std::function<void(const char* phase, std::uint64_t total)> new_phase;
  std::function<void(const Notice&)> notice;
  unsigned max_threads = 1;
  // Less work than this, in edges, is not worth a second thread.
  std::uint64_t parallel_threshold = std::uint64_t{1} << 16;
};

class Context {
 public:
  explicit Context(Host host = {});

  // Throws if the host cancels or a worker has failed. Any thread may call it, as a Meter does.
  void poll();

  // `phase` must be a literal.
  void begin_phase(const char* phase, std::uint64_t total);
  void advance(std::uint64_t steps) { done_.fetch_add(steps, std::memory_order_relaxed); }
  void set_progress(std::uint64_t done) { done_.store(done, std::memory_order_relaxed); }
  void notice(const Notice& notice) const;

  // How many threads a job over this many edges should use.
  unsigned lanes_for(std::uint64_t edges) const {
    return edges < host_.parallel_threshold ? 1 : host_.max_threads;
  }
  // Runs `task(index, lane)` for each index below `count`, on lanes 0..lanes-1. Lane 0 is the
  // calling thread. Calls with more than one lane do not nest.
  void parallel(unsigned lanes, std::size_t count,
                const std::function<void(std::size_t, unsigned)>& task);
  // Runs `here` on the calling thread and `there` on a worker, at the same time. Neither may use
  // more lanes.
  void side_by_side(const std::function<void()>& here, const std::function<void()>& there);
  Team& team() { return team_; }
  // Handles interrupts and progress. Only for the thread that created the Context.
  void serve_host();

 private:
  void lead(const std::function<void()>& own_share);

  Host host_;
  std::thread::id owner_ = std::this_thread::get_id();
  const char* phase_ = "starting";
  std::uint64_t total_ = 0;
  std::atomic<std::uint64_t> done_{0};
  Clock::time_point last_report_ = Clock::now();
  Team team_;
};

// Has the system provide a new block's pages, a few at a time. Scattered writes to a large new
// block would otherwise wait for thousands of huge pages between two polls.
void make_resident(void* block, std::size_t bytes, unsigned lanes, Context& context);

template <class T>
Buffer<T> resident_buffer(std::size_t size, Context& context, unsigned lanes = 1) {
  Buffer<T> buffer(size);
  make_resident(buffer.data(), size * sizeof(T), lanes, context);
  return buffer;
}

// Counts one thread's work, in edges looked at or the like, and polls at short intervals. The
// count is repeatable, so it also serves as a budget.
class Meter {
 public:
  explicit Meter(Context& context) : context_(&context) {}

  void add(std::uint64_t work) {
    total_ += work;
    if (total_ >= next_poll_) [[unlikely]] {
      next_poll_ = total_ + kInterval;
      context_->poll();
    }
  }
  std::uint64_t total() const { return total_; }

 private:
  static constexpr std::uint64_t kInterval = 1 << 14;
  Context* context_;
  std::uint64_t total_ = 0;
  std::uint64_t next_poll_ = kInterval;
};

}  // namespace hccc
