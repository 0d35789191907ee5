#include "cli/server/copy_text.hpp"

namespace hccc::cli {
namespace {

// The letters that stand for the characters from backspace to carriage return.
constexpr std::string_view kEscapeLetters = "btnvfr";

}  // namespace

void split_copy_line(std::span<char> line, std::vector<std::string_view>& values) {
  values.clear();
  for (std::size_t at = 0; at < line.size(); ++at) {
    char* const first = &line[at];
    char* to = first;
    bool is_null = false;
    for (; line[at] != '\t' && line[at] != '\n'; ++at) {
      char c = line[at];
      if (c == '\\') {
        c = line[++at];
        is_null = c == 'N';
        const std::size_t letter = kEscapeLetters.find(c);
        if (letter != std::string_view::npos) c = static_cast<char>('\b' + letter);
      }
      *to++ = c;
    }
    values.push_back(is_null ? std::string_view() : std::string_view(first, to));
  }
}

void append_copy_line(Values values, std::string& block) {
  for (const std::string_view value : values) {
    if (is_missing(value)) block.append("\\N");
    for (const char c : value) {
      const bool is_control = c >= '\b' && c <= '\r';
      if (is_control || c == '\\') block.push_back('\\');
      block.push_back(is_control ? kEscapeLetters[c - '\b'] : c);
    }
    block.push_back('\t');
  }
  block.back() = '\n';
}

}  // namespace hccc::cli
