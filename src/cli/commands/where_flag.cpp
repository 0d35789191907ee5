#include "cli/commands/where_flag.hpp"

#include "cli/commands/flags.hpp"
#include "files/text.hpp"

namespace hccc::cli {

Condition read_where_flag(std::string_view text) {
  if (!is_valid_text(text)) throw Expected{"text in UTF-8"};
  for (std::size_t at = 1; at < text.size(); ++at) {
    for (const std::string_view sign : {text.substr(at, 2), text.substr(at, 1)}) {
      const std::optional<Comparison> comparison = comparison_of(sign);
      if (!comparison) continue;
      std::string_view value = text.substr(at + sign.size());
      // Spaces belong to the value, unless they stand on both sides of the sign.
      if (text[at - 1] == ' ') value = trimmed(value);
      Condition condition{std::string(trimmed(text.substr(0, at))), *comparison};
      condition.lists_null = value.empty();
      if (!value.empty()) condition.values.emplace_back(value);
      return condition;
    }
  }
  throw Expected{"a condition such as kind=blocks, 'status!=void', 'amount>=1000' or deleted_at="};
}

}  // namespace hccc::cli
