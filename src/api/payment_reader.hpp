// From a row as a ledger keeps it to a payment: one amount in a known unit, which went from the
// source to the target.
#pragma once

#include "api/currencies.hpp"
#include "api/row_needs.hpp"
#include "columns/statement_values.hpp"
#include "columns/status_columns.hpp"
#include "ledger/twin_rows.hpp"

namespace hccc {

// What a row has beside its RowValues, by its PaymentColumns.
struct BookedValues {
  std::optional<Decimal> second_amount;
  Texts texts;
  // The bytes of ids that are text or binary. Null for other ids.
  std::string_view source;
  std::string_view target;
};

enum class Booking {
  kPayment,
  // One that went from the target to the source.
  kIncoming,
  kNoPayment,
  kLacksEnd,
  kLacksDirection,
};

class PaymentReader {
 public:
  // If not, every row is a payment as it stands.
  static bool is_needed(const Analysis& analysis, const PaymentColumns& columns);
  PaymentReader(const Analysis& analysis, const PaymentColumns& columns, Context& context);

  // Gives `values` the payment's amount. Throws for a direction that it does not know.
  Booking read(RowValues& values, const BookedValues& booked);
  // For the row that was read last, if the ledger has taken it.
  void keep() {
    if (is_statement_) lines_.push_back(line_);
  }

  // These follow the last row, in this order.
  // Throws if the question cannot be answered in these currencies.
  void check_currencies() const;
  void name_currencies(Ledger& ledger) const;
  std::string common_currency() const { return currencies_ ? currencies_->common_name() : ""; }
  // Drops the rows that repeat or take back another. Returns whether an edge may have gone.
  bool drop_twins(Ledger& ledger, bool times_are_seconds);
  // Sends the notices. Throws if there were rows but no payment, or the signs leave a doubt.
  void report() const;

 private:
  bool is_payment(const RowValues& values, const BookedValues& booked);
  std::optional<Way> way_of(RowValues& values, const BookedValues& booked) const;
  Error unknown_direction(std::string_view value) const;
  std::string left_out() const;

  Context* context_;
  PaymentColumns columns_;
  Analysis::Reading reading_;
  std::string direction_;
  bool is_statement_;
  bool is_live_;
  bool tells_of_units_;
  // What the question does with amounts that needs one unit. Empty if it can do with several.
  std::string deed_;
  std::optional<Way> way_of_truth_;
  std::vector<StatusTest> statuses_;
  std::optional<Currencies> currencies_;
  StatementLine line_{};
  Vector<StatementLine> lines_;
  bool saw_a_minus_ = false;
  struct {
    std::uint64_t payments = 0;
    std::uint64_t incoming = 0;
    std::uint64_t repeated = 0;
    std::uint64_t failed = 0;
    std::uint64_t without_money = 0;
    std::uint64_t of_zero_address = 0;
    std::uint64_t reversed = 0;
  } counts_;
};

}  // namespace hccc
