#include "api/conditions.hpp"

#include <algorithm>
#include <charconv>

#include "ledger/decimal.hpp"

namespace hccc {
namespace {

constexpr std::string_view kSigns[] = {"=", "!=", "<", "<=", ">=", ">"};

}  // namespace

bool Condition::exceeds_integers(std::int64_t most) const {
  return std::ranges::any_of(values, [&](const std::string& text) {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool fits =
        error == std::errc() && end == text.data() + text.size() && value <= most && value >= -most;
    return !fits && Decimal::parse(text).has_value();
  });
}

std::string_view sign_of(Comparison comparison) {
  return kSigns[static_cast<std::size_t>(comparison)];
}

std::optional<Comparison> comparison_of(std::string_view sign) {
  const auto* found = std::ranges::find(kSigns, sign == "<>" ? "!=" : sign);
  if (found == std::end(kSigns)) return std::nullopt;
  return static_cast<Comparison>(found - kSigns);
}

}  // namespace hccc
