#include "base/team.hpp"

#include <chrono>
#include <csignal>
#include <system_error>
#include <utility>

#include "base/error.hpp"
#include "base/memory.hpp"

namespace hccc {
namespace {

thread_local Team* newest_team = nullptr;

// A new thread inherits the mask, so the host's handlers only ever run on the host's thread.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved_);
  }
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }

 private:
  sigset_t saved_{};
};

// Jobs often follow each other within microseconds, which is less than a sleep and a wake-up cost.
template <class Condition>
void spin_briefly(Condition ready) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (!ready() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
}

}  // namespace

Team::Team() : older_(std::exchange(newest_team, this)) {}

Team::~Team() {
  halt();
  Team** link = &newest_team;
  while (*link != this) link = &(*link)->older_;
  *link = older_;
}

void Team::hire(unsigned count) {
  if (workers_.size() >= count) return;
  const SignalsBlocked blocked;
  try {
    while (workers_.size() < count) {
      if (fault_is_due()) throw std::system_error(EAGAIN, std::generic_category());
      workers_.emplace_back(&Team::serve, this, workers_.size() + 1, round_.load());
    }
  } catch (const std::system_error& error) {
    throw Error(sqlstate::kInsufficientResources,
                "could not start a thread: " + error.code().message(),
                "Set hccc.max_threads to 1, or raise the system's limit on processes.");
  }
}

void Team::start(unsigned count, std::function<void(unsigned)> job) {
  hire(count);
  {
    const std::lock_guard lock(mutex_);
    job_ = std::move(job);
    wanted_ = count;
    running_ = count;
    ++round_;
  }
  wake_.notify_all();
}

void Team::serve(unsigned worker, std::uint64_t done_round) {
  for (;;) {
    spin_briefly([&] { return round_ != done_round || stopping(); });
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [&] { return closing_ || round_ != done_round; });
    if (closing_) return;
    done_round = round_;
    if (worker > wanted_) continue;
    lock.unlock();
    std::exception_ptr failure;
    try {
      job_(worker);
    } catch (const Stopped&) {
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) {
      stopping_ = true;
      if (!failure_) failure_ = failure;
      failure = nullptr;
    }
    if (--running_ == 0) finished_.notify_all();
  }
}

void Team::wait(const std::function<void()>& idle) {
  const auto done = [&] { return running_ == 0; };
  spin_briefly(done);
  std::unique_lock lock(mutex_);
  while (!finished_.wait_for(lock, std::chrono::milliseconds(5), done)) {
    lock.unlock();
    try {
      idle();
    } catch (...) {
      abandon();
      throw;
    }
    lock.lock();
  }
  // The failure stays, so that a caller who catches it cannot take the job for done.
  if (failure_) std::rethrow_exception(failure_);
}

void Team::abandon() noexcept {
  std::unique_lock lock(mutex_);
  stopping_ = true;
  finished_.wait(lock, [&] { return running_ == 0; });
  stopping_ = false;
  failure_ = nullptr;
}

void Team::halt() noexcept {
  if (workers_.empty()) return;
  abandon();
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) worker.join();
  workers_.clear();
}

void Team::halt_all() noexcept {
  for (Team* team = newest_team; team != nullptr; team = team->older_) team->halt();
}

}  // namespace hccc
