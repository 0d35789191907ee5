#include "cli/base/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <utility>

#include "api/options.hpp"
#include "base/names.hpp"
#include "files/raw_input.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

bool is_quiet = false;
bool bar_is_drawn = false;
std::optional<std::string_view> hushed_but;
bool keeps_notices = false;
std::vector<std::pair<std::string, std::string>> notices;
std::set<std::pair<std::string, std::string>> known_notices;

void replace_all(std::string& text, std::string_view old_text, std::string_view new_text) {
  for (auto at = text.find(old_text); at != std::string::npos;
       at = text.find(old_text, at + new_text.size())) {
    text.replace(at, old_text.size(), new_text);
  }
}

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
  std::string line = "\r\x1b[K" + printable(phase);
  if (total > 0) {
    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
    const auto filled = static_cast<std::size_t>(share * kWidth);
    line.append(" [").append(filled, '#').append(kWidth - filled, '.').append("] ");
    line.append(std::to_string(static_cast<int>(share * 100))).append("%");
  } else {
    line.append(done > 0 ? ", " + counted(done, "") + "so far" : "...");
  }
  bar_is_drawn = true;
  write_fully(STDERR_FILENO, line);
}

void clear_progress() {
  if (std::exchange(bar_is_drawn, false)) write_fully(STDERR_FILENO, "\r\x1b[K");
}

void show_notice(const std::string& message, const std::string& hint) {
  if (hushed_but && (hushed_but->empty() || !message.starts_with(*hushed_but))) return;
  const std::pair notice(message, in_flag_terms(hint));
  if (keeps_notices && known_notices.insert(notice).second) notices.push_back(notice);
  if (is_quiet) return;
  say("hccc: ", notice.first);
  say("  hint: ", notice.second);
}

void keep_notices() {
  keeps_notices = true;
}

const std::vector<std::pair<std::string, std::string>>& notices_so_far() {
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

std::string shell_word(const std::string& text, std::string_view plain_signs) {
  const auto is_plain = [&](char c) {
    return is_letter(c) || is_digit(c) || plain_signs.find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = text;
  replace_all(word, "'", "'\\''");
  return "'" + word + "'";
}

std::string flag_name(std::string_view option, bool negated) {
  std::string flag = (negated ? "--no-" : "--") + std::string(option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string id_flags(const std::vector<std::string>& source,
                     const std::vector<std::string>& target) {
  std::string flags;
  for (const std::string& name : source) flags += " --source " + shell_word(name);
  for (const std::string& name : target) flags += " --target " + shell_word(name);
  return flags.erase(0, 1);
}

std::string in_flag_terms(std::string text) {
  replace_all(text, "min_length => ", "min_length ");
  replace_all(text, "k => NULL", "-k none");
  replace_all(text, "the query argument", "--query");
  replace_all(text, "larger k,", "larger -k,");
  replace_all(text, "lower k ", "lower -k ");
  replace_all(text, R"(Set "cover" to "edges")", "Pass --cover edges");
  replace_all(text, "hccc_cycles lists", "`hccc cycles` lists");
  replace_all(text, "with through", "with --through");
  replace_all(text, "min_length", "--min-length");
  for (const Option& option : all_options()) {
    const std::string name(option.name);
    const std::string flag = flag_name(name);
    for (const char* lead : {"the option ", "option ", "Option "}) {
      replace_all(text, lead + in_quotes(name), flag);
    }
    for (const char* lead : {"Set ", "leave "})
      replace_all(text, lead + in_quotes(name), lead + flag);
    if (name.find('_') != std::string::npos) replace_all(text, name, flag);
  }
  return text;
}

Error in_flag_terms(const Error& error, bool solved_here) {
  const std::string_view code = error.code();
  if (code != sqlstate::kInvalidParameter && code != sqlstate::kNotSupported &&
      code != sqlstate::kOutOfMemory && code != sqlstate::kProgramLimit) {
    return error;
  }
  const auto reworded = [&](const std::string& original) {
    std::string text = in_flag_terms(original);
    if (!solved_here) return text;
    replace_all(text, "hccc.max_memory", "--max-memory");
    replace_all(text, "select fewer edges with --query", "use fewer rows");
    return text;
  };
  const bool may_move = !solved_here && error.hint().find("hccc.max_memory") != std::string::npos;
  return {error.code(), reworded(error.what()),
          reworded(error.hint()) + (may_move ? " Or pass --local to solve on this machine." : ""),
          error.detail()};
}

}  // namespace hccc::cli
