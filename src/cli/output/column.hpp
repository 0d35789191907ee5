// A column of a command's output.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hccc::cli {

struct OutputColumn {
  enum class Kind {
    // Stays text, whatever it looks like.
    kText,
    // These two are a user's own values, and text in all formats but xlsx.
    kOwnNumber,
    kOwnTime,
    // A number whose digits a JSON reader might round.
    kAmount,
    // Any other number, a truth value, or JSON.
    kPlain,
  };
  std::string name;
  Kind kind;
};

// Unset is NULL.
using OutputRow = std::vector<std::optional<std::string>>;

}  // namespace hccc::cli
