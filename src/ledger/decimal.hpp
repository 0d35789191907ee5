// Exact decimal numbers for times and amounts, so that a step exactly on a limit counts.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace hccc {

// coefficient × 10^exponent, or an infinity, or NaN. Keeps its trailing zeros for display.
class Decimal {
 public:
  // On each side of the point.
  static constexpr int kMaxDigits = 1000;

  Decimal() = default;
  explicit Decimal(std::int64_t coefficient, int exponent = 0)
      : coefficient_(coefficient), exponent_(exponent) {}
  // Reads "-12.50", ".5", "1e-3", "Infinity", "inf" and "NaN". Throws beyond kMaxDigits.
  static std::optional<Decimal> parse(std::string_view text);
  // digits × 10^exponent. Throws as parse() does.
  static Decimal of_written(bool negative, std::string_view digits, std::int64_t exponent);
  // The shortest decimal that reads back as `value`: what the user typed, and what psql shows.
  static Decimal of_float(double value);
  static Decimal of_float(float value);
  static Decimal infinity(bool negative);

  bool is_finite() const { return kind_ == Kind::kFinite; }
  bool is_nan() const { return kind_ == Kind::kNaN; }
  bool is_negative() const { return coefficient_ < 0; }
  // Whether coefficient() and exponent() tell the whole value.
  bool is_short() const { return is_finite() && !long_digits_; }
  std::int64_t coefficient() const { return coefficient_; }
  int exponent() const { return exponent_; }
  // Without an exponent.
  std::string text() const;
  // The nearest double. Throws if that of a finite number is not.
  double to_double() const;
  // Ascends with the value. Numbers that agree in their first 15 digits may share a key.
  std::uint64_t coarse_key() const;

  // Negative, zero or positive. NaN is above everything else, as in SQL.
  friend int compare(const Decimal& a, const Decimal& b) {
    if (!a.is_short() || !b.is_short() || a.exponent_ != b.exponent_) return compare_unlike(a, b);
    return int{a.coefficient_ > b.coefficient_} - int{a.coefficient_ < b.coefficient_};
  }
  // These are for finite numbers.
  friend Decimal operator+(const Decimal& a, const Decimal& b);
  friend Decimal operator*(const Decimal& a, const Decimal& b);
  Decimal operator-() const { return *this * Decimal(-1); }

 private:
  enum class Kind : std::uint8_t { kMinusInfinity, kFinite, kInfinity, kNaN };

  static Decimal of_digits(bool negative, std::string_view digits, int exponent);
  static int compare_unlike(const Decimal& a, const Decimal& b);
  int sign() const { return coefficient_ > 0 ? 1 : (coefficient_ < 0 ? -1 : 0); }
  std::string digits() const;

  std::int64_t coefficient_ = 0;  // only the sign, unless is_short()
  int exponent_ = 0;
  Kind kind_ = Kind::kFinite;
  std::shared_ptr<const std::string> long_digits_;
};

// As compare(), but an amount that is unset or NaN is below all others.
inline int compare_amounts(const std::optional<Decimal>& a, const std::optional<Decimal>& b) {
  const bool has_a = a && !a->is_nan();
  const bool has_b = b && !b->is_nan();
  return has_a && has_b ? compare(*a, *b) : int{has_a} - int{has_b};
}

inline Decimal without_sign(const Decimal& number) {
  if (!number.is_negative()) return number;
  return number.is_finite() ? -number : Decimal::infinity(false);
}

}  // namespace hccc
