// Everything that goes to standard error: the progress bar, notices and errors.
#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/notice.hpp"

namespace hccc::cli {

// Hides the progress bar and notices.
void set_quiet(bool quiet);
// Only on a terminal.
bool shows_progress();
// `total` is 0 where it is unknown.
void show_progress(std::string_view phase, std::uint64_t done, std::uint64_t total);
void clear_progress();

// Shows `text` in place of the bar.
void show_status(std::string_view text);

void show_notice(const Notice& notice);
void show_error(const Error& error);

// Each of hccc's own once, whether or not set_quiet hid it.
const std::vector<Notice>& notices_so_far();

// While it lives, notices are dropped, unless they are of the kind `but`. For questions that the
// user did not ask.
class HushedNotices {
 public:
  explicit HushedNotices(std::string_view but = {});
  ~HushedNotices();
  HushedNotices(const HushedNotices&) = delete;
  HushedNotices& operator=(const HushedNotices&) = delete;
};

}  // namespace hccc::cli
