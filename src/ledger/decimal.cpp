#include "ledger/decimal.hpp"

#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/random.hpp"

namespace hccc {
namespace {

using BigInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                 boost::multiprecision::et_off>;

// Any 64-bit coefficient times any of these, plus another coefficient, fits 128 bits.
constexpr auto kPowersOfTen = [] {
  std::array<std::uint64_t, 20> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

bool align_in_128_bits(const Decimal& a, const Decimal& b) {
  return a.is_short() && b.is_short() &&
         std::abs(a.exponent() - b.exponent()) < std::ssize(kPowersOfTen);
}

Int128 scaled_to(const Decimal& value, int exponent) {
  return Int128{value.coefficient()} * kPowersOfTen[value.exponent() - exponent];
}

bool fits_64_bits(Int128 value) {
  return value == static_cast<std::int64_t>(value);
}

BigInteger big_integer(bool negative, const std::string& digits, int zeros) {
  const BigInteger size = BigInteger(digits.c_str()) * pow(BigInteger(10), zeros);
  return negative ? -size : size;
}

template <class Float>
Decimal shortest_decimal(Float value) {
  std::array<char, 32> text;
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific).ptr;
  return Decimal::parse(std::string_view(text.data(), end - text.data())).value();
}

// Removes a leading sign. True if it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

}  // namespace

Decimal Decimal::of_digits(bool negative, std::string_view digits, int exponent) {
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  Decimal value(0, digits.empty() ? std::min(exponent, 0) : exponent);
  if (digits.empty()) return value;
  if (std::from_chars(digits.begin(), digits.end(), value.coefficient_).ec != std::errc()) {
    value.coefficient_ = 1;
    value.long_digits_ = std::make_shared<std::string>(digits);
  }
  if (negative) value.coefficient_ = -value.coefficient_;
  return value;
}

Decimal Decimal::infinity(bool negative) {
  Decimal value(negative ? -1 : 1);
  value.kind_ = negative ? Kind::kMinusInfinity : Kind::kInfinity;
  return value;
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = take_sign(text);
  std::string digits(take_digits(text));
  std::int64_t exponent = 0;
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    digits += fraction;
    exponent = -std::ssize(fraction);
    if (digits.empty()) return std::nullopt;
  }
  if (digits.empty()) {
    const std::string word = lower_case(text);
    if (word == "inf" || word == "infinity") return infinity(negative);
    if (word != "nan") return std::nullopt;
    Decimal nan;
    nan.kind_ = Kind::kNaN;
    return nan;
  }
  if (text.starts_with('e') || text.starts_with('E')) {
    text.remove_prefix(1);
    const bool down = take_sign(text);
    const std::string_view power = take_digits(text);
    if (power.empty()) return std::nullopt;
    std::int32_t shift = std::numeric_limits<std::int32_t>::max();  // stays so on overflow
    std::from_chars(power.begin(), power.end(), shift);
    exponent += down ? -shift : shift;
  }
  if (!text.empty()) return std::nullopt;
  return of_written(negative, digits, exponent);
}

Decimal Decimal::of_written(bool negative, std::string_view digits, std::int64_t exponent) {
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  if (exponent < -kMaxDigits || std::ssize(digits) + exponent > kMaxDigits) {
    throw Error(
        sqlstate::kOutOfRange,
        fmt::format("a number has more than {} digits before or after its point", kMaxDigits),
        "Round it, or leave its row out.");
  }
  return of_digits(negative, digits, static_cast<int>(exponent));
}

Decimal Decimal::of_float(double value) {
  return shortest_decimal(value);
}

Decimal Decimal::of_float(float value) {
  return shortest_decimal(value);
}

std::string Decimal::digits() const {
  if (long_digits_) return *long_digits_;
  const auto bits = static_cast<std::uint64_t>(coefficient_);
  return std::to_string(is_negative() ? 0 - bits : bits);
}

std::string Decimal::text() const {
  if (is_nan()) return "NaN";
  std::string spelling = is_finite() ? digits() : "Infinity";
  if (exponent_ >= 0) {
    spelling.append(coefficient_ != 0 ? exponent_ : 0, '0');
  } else {
    const std::size_t places = -exponent_;
    if (spelling.size() <= places) spelling.insert(0, places + 1 - spelling.size(), '0');
    spelling.insert(spelling.size() - places, 1, '.');
  }
  if (is_negative()) spelling.insert(0, 1, '-');
  return spelling;
}

double Decimal::to_double() const {
  if (is_short() && exponent_ == 0) return static_cast<double>(coefficient_);
  const std::string spelling = text();
  double value = 0;
  if (std::from_chars(spelling.data(), spelling.data() + spelling.size(), value).ec ==
      std::errc()) {
    return value;
  }
  throw Error(sqlstate::kOutOfRange, "a number is out of range for double precision",
              "Scale the column, or leave its row out.");
}

// Away from the middle, which is zero: 12 bits for the place of the first digit, 50 for the digits.
std::uint64_t Decimal::coarse_key() const {
  constexpr std::uint64_t kMiddle = std::uint64_t{1} << 63;
  constexpr std::size_t kLeadingDigits = 15;
  if (!is_finite()) return is_negative() ? 0 : ~std::uint64_t{0};
  if (coefficient_ == 0) return kMiddle;
  const std::string all = digits();
  std::uint64_t leading = 0;
  for (std::size_t i = 0; i < kLeadingDigits; ++i) {
    leading = leading * 10 + (i < all.size() ? all[i] - '0' : 0);
  }
  const std::uint64_t place = std::ssize(all) + exponent_ + kMaxDigits;
  const std::uint64_t size = place << 50 | leading;
  return is_negative() ? kMiddle - size : kMiddle + size;
}

int Decimal::compare_unlike(const Decimal& a, const Decimal& b) {
  const auto order = [](auto x, auto y) { return x < y ? -1 : (y < x ? 1 : 0); };
  if (align_in_128_bits(a, b)) {
    const int exponent = std::min(a.exponent_, b.exponent_);
    return order(scaled_to(a, exponent), scaled_to(b, exponent));
  }
  if (!a.is_finite() || !b.is_finite()) return order(a.kind_, b.kind_);
  if (a.sign() != b.sign() || a.sign() == 0) return order(a.sign(), b.sign());
  std::string first = a.digits();
  std::string second = b.digits();
  const int by_place = order(std::ssize(first) + a.exponent_, std::ssize(second) + b.exponent_);
  if (by_place != 0) return a.sign() * by_place;
  const std::size_t length = std::max(first.size(), second.size());
  first.resize(length, '0');
  second.resize(length, '0');
  return a.sign() * order(first.compare(second), 0);
}

Decimal operator+(const Decimal& a, const Decimal& b) {
  const int exponent = std::min(a.exponent_, b.exponent_);
  if (align_in_128_bits(a, b)) {
    const Int128 sum = scaled_to(a, exponent) + scaled_to(b, exponent);
    if (fits_64_bits(sum)) return Decimal(static_cast<std::int64_t>(sum), exponent);
  }
  const BigInteger sum = big_integer(a.is_negative(), a.digits(), a.exponent_ - exponent) +
                         big_integer(b.is_negative(), b.digits(), b.exponent_ - exponent);
  return Decimal::of_digits(sum < 0, abs(sum).str(), exponent);
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  const int exponent = a.exponent_ + b.exponent_;
  if (a.is_short() && b.is_short()) {
    const Int128 product = Int128{a.coefficient_} * b.coefficient_;
    if (fits_64_bits(product)) return Decimal(static_cast<std::int64_t>(product), exponent);
  }
  const BigInteger size = big_integer(false, a.digits(), 0) * big_integer(false, b.digits(), 0);
  return Decimal::of_digits(a.is_negative() != b.is_negative(), size.str(), exponent);
}

}  // namespace hccc
