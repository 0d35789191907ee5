// Everything that goes to standard error: the progress bar, notices and errors.
#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"

namespace hccc::cli {

// Hides the progress bar and notices.
void set_quiet(bool quiet);
// Only on a terminal.
bool shows_progress();
// `total` is 0 where it is unknown.
void show_progress(std::string_view phase, std::uint64_t done, std::uint64_t total);
void clear_progress();

void show_notice(const std::string& message, const std::string& hint = "");
void show_error(const Error& error);

// From now on, each message and hint is kept once, whether or not set_quiet hides it.
void keep_notices();
const std::vector<std::pair<std::string, std::string>>& notices_so_far();

// While it lives, notices are dropped, unless they start with `but`. For questions that the user
// did not ask.
class HushedNotices {
 public:
  explicit HushedNotices(std::string_view but = {});
  ~HushedNotices();
  HushedNotices(const HushedNotices&) = delete;
  HushedNotices& operator=(const HushedNotices&) = delete;
};

}  // namespace hccc::cli
