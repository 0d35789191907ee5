// Worker threads for one call. They start on first use with every signal blocked, and are joined
// when the team is destroyed or halted.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace hccc {

// Unwinds a worker whose result is not wanted any more. It never leaves the team.
struct Stopped {};

class Team {
 public:
  Team();
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  // Has workers 1..count each run `job(worker)`, and returns at once. One job runs at a time.
  void start(unsigned count, std::function<void(unsigned)> job);
  // Waits for the job, calling `idle` every few milliseconds. If that throws, the job is abandoned.
  // Rethrows a worker's exception, each time until abandon(), which must precede the next start().
  void wait(const std::function<void()>& idle);
  // Asks the job to stop, waits until it has, and drops its exception.
  void abandon() noexcept;
  bool stopping() const { return stopping_.load(std::memory_order_relaxed); }

  // Stops and joins the workers of every team that this thread created. For a host that is about
  // to exit without unwinding.
  static void halt_all() noexcept;

 private:
  void hire(unsigned count);
  void serve(unsigned worker, std::uint64_t done_round);
  void halt() noexcept;

  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable finished_;
  std::function<void(unsigned)> job_;
  std::exception_ptr failure_;
  std::atomic<std::uint64_t> round_{0};
  std::atomic<unsigned> running_{0};
  std::atomic<bool> stopping_{false};
  unsigned wanted_ = 0;
  bool closing_ = false;
  Team* older_;
};

}  // namespace hccc
