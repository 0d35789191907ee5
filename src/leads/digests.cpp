#include "leads/digests.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace hccc {
namespace {

constexpr std::size_t kWordDigits = 18;
constexpr std::int64_t kBeyondWordDigits = 1'000'000'000'000'000'000;

Digest digest_of_short(std::int64_t coefficient, std::int64_t exponent) {
  for (; coefficient != 0 && coefficient % 10 == 0; coefficient /= 10) ++exponent;
  return joined_digests(static_cast<Digest>(coefficient),
                        static_cast<Digest>(coefficient == 0 ? 0 : exponent));
}

}  // namespace

Digest digest_of_text(std::string_view text) {
  return XXH3_64bits(text.data(), text.size());
}

Digest digest_of_number(const std::optional<Decimal>& number) {
  if (!number) return 0;
  if (number->is_short() && number->coefficient() > -kBeyondWordDigits &&
      number->coefficient() < kBeyondWordDigits) {
    return digest_of_short(number->coefficient(), number->exponent());
  }
  std::string digits = number->text();
  if (!number->is_finite()) return digest_of_text(digits);
  std::int64_t exponent = 0;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent = static_cast<std::int64_t>(point) - std::ssize(digits);
  }
  digits.erase(0, digits.find_first_not_of("-0"));
  for (; digits.ends_with('0'); digits.pop_back()) ++exponent;
  const std::string sign = number->is_negative() ? "-" : "";
  if (digits.size() <= kWordDigits)
    return digest_of_short(std::stoll(sign + "0" + digits), exponent);
  return joined_digests(digest_of_text(sign + digits), static_cast<Digest>(exponent));
}

}  // namespace hccc
