#include "cli/base/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

#include "cli/base/spelling.hpp"
#include "files/descriptors.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

bool is_quiet = false;
bool bar_is_drawn = false;
std::optional<std::string_view> hushed_but;
std::vector<Notice> notices;

void say(const char* label, const std::string& text) {
  if (text.empty()) return;
  clear_progress();
  std::string line = label + printable(text);
  replace_all(line, "\\x0a", "\n  ");
  replace_all(line, "\\x09", " ");
  write_fully(STDERR_FILENO, line + "\n");
}

}  // namespace

void set_quiet(bool quiet) {
  is_quiet = quiet;
}

bool shows_progress() {
  const char* terminal = std::getenv("TERM");
  return !is_quiet && isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void show_progress(std::string_view phase, std::uint64_t done, std::uint64_t total) {
  constexpr std::size_t kWidth = 24;
  std::string line(phase);
  if (total > 0) {
    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
    const auto filled = static_cast<std::size_t>(share * kWidth);
    line.append(" [").append(filled, '#').append(kWidth - filled, '.').append("] ");
    line.append(std::to_string(static_cast<int>(share * 100))).append("%");
  } else {
    line.append(done > 0 ? ", " + counted(done, "") + "so far" : "...");
  }
  show_status(line);
}

void show_status(std::string_view text) {
  bar_is_drawn = true;
  write_fully(STDERR_FILENO, "\r\x1b[K" + printable(text));
}

void clear_progress() {
  if (std::exchange(bar_is_drawn, false)) write_fully(STDERR_FILENO, "\r\x1b[K");
}

void show_notice(const Notice& notice) {
  if (hushed_but && notice.kind != *hushed_but) return;
  if (notice.kind.starts_with(notice_kind::kPrefix) && std::ranges::count(notices, notice) == 0)
    notices.push_back(notice);
  if (is_quiet) return;
  say("hccc: ", notice.text());
  say("  hint: ", notice.hint);
}

const std::vector<Notice>& notices_so_far() {
  return notices;
}

HushedNotices::HushedNotices(std::string_view but) {
  hushed_but = but;
}

HushedNotices::~HushedNotices() {
  hushed_but.reset();
}

void show_error(const Error& error) {
  say("hccc: error: ", error.what());
  say("  detail: ", error.detail());
  say("  hint: ", error.hint());
}

}  // namespace hccc::cli
