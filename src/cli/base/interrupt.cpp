#include "cli/base/interrupt.hpp"

#include <libpq-fe.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>

namespace hccc::cli {
namespace {

std::atomic<PGcancel*> cancel_request{nullptr};
std::atomic<const char*> unfinished_file{nullptr};

// Calls only what is safe in a signal handler.
void on_interrupt(int signal) {
  if (const char* path = unfinished_file) unlink(path);
  if (PGcancel* request = cancel_request) {
    char ignored[256];
    PQcancel(request, ignored, sizeof ignored);
  }
  const std::string_view message =
      std::string_view("\nhccc: interrupted\n").substr(isatty(STDERR_FILENO) != 0 ? 0 : 1);
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(128 + signal);
}

}  // namespace

void handle_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  // A second signal ends the program even while the cancel waits for a dead network.
  action.sa_flags = SA_RESETHAND | SA_NODEFER;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before {};
    sigaction(signal, nullptr, &before);
    const bool under_nohup = signal == SIGHUP && before.sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(signal, &action, nullptr);
  }
}

void cancel_on_interrupt(pg_cancel* request) {
  cancel_request = request;
}

void remove_on_interrupt(const char* path) {
  unfinished_file = path;
}

}  // namespace hccc::cli
