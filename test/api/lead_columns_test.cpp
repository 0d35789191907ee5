// Which columns are taken for the time and the amount of leads.
#include <gtest/gtest.h>

#include <sstream>

#include "api/detection.hpp"

namespace hccc {
namespace {

// Each column is its name, a colon, and t for timestamps, d for dates, i for integers, f for
// fractions or s for text. The ids come before them.
Notice lead_notice(const std::string& header, Options& options) {
  ColumnNames names = {"from_value", "to_value"};
  std::string types = "ii";
  std::istringstream stream(header);
  for (std::string column; std::getline(stream, column, ',');) {
    names.push_back(column.substr(0, column.size() - 2));
    types += column.back();
  }
  const ColumnFacts facts{names, {}, [&](std::size_t column) { return types[column] != 'f'; }};
  const auto kind_of = [&](std::size_t column) {
    if (types[column] == 't') return ValueKind::kTimestamp;
    if (types[column] == 'd') return ValueKind::kDate;
    return types[column] == 's' ? ValueKind::kOther : ValueKind::kNumber;
  };
  return detect_lead_columns(facts, {{0}, {1}}, kind_of, options);
}

std::string time_and_amount(const std::string& header) {
  Options options;
  lead_notice(header, options);
  return options.text("time").value_or("-") + " " + options.text("amount").value_or("-");
}

TEST(LeadColumns, AreFoundByNameAndType) {
  for (const auto& [header, expected] : std::initializer_list<std::pair<const char*, const char*>>{
           {"id:i,amount:f,sent_at:t", "sent_at amount"},
           {"step:i,oldbalanceOrg:f,Amount:f,isFraud:i", "step Amount"},
           {"block:i,gas_price:i,value_wei:i,ts:i", "ts value_wei"},
           {"block_number:i,fee:f,value:i", "block_number value"},
           {"updated_at:t,created_at:t,booking_date:d", "booking_date -"},
           {"updated_at:t,created_at:t", "created_at -"},
           {"value_date:d,TransactionTime:t", "TransactionTime -"},
           {"date_of_birth:d,account_opened:t,deleted_at:t,risk_score:f", "- -"},
           {"fee_amount:f,amount:f,amount_usd:f", "- amount_usd"},
           {"token:i,usd:f,eth:f", "- usd"},
           {"quantity:i,price:f", "- price"},
           {"wann:t,summe:f,nummer:i", "wann summe"},
           {"time:s,amount:s,flag:i", "- -"},
           {"amount:f,amount:f", "- -"}}) {
    EXPECT_EQ(time_and_amount(header), expected) << header;
  }
}

TEST(LeadColumns, TheNoticeNamesThePicksAndWhatElseCouldBeMeant) {
  Options options;
  Notice notice = lead_notice("paid_at:t,created_at:t", options);
  EXPECT_EQ(notice.message, R"(found no amount, so scoring rings by time "paid_at" alone)");
  EXPECT_EQ(notice.hint,
            R"(If "created_at" or another column holds the time, name it in option "time". )"
            R"(If a column holds the amount, name it in option "amount".)");

  options.set("time", {"created_at"});
  notice = lead_notice("paid_at:t,created_at:t,total:f", options);
  EXPECT_EQ(notice.message, R"(scoring rings by time "created_at" and amount "total")");
  EXPECT_EQ(notice.hint, "");
}

TEST(LeadColumns, AnOptionThatNeedsAMissingOneIsRefused) {
  for (const auto& [name, value] : {std::pair("tolerance", "0.1"), {"rank_by", "amount"}}) {
    Options options;
    options.set(name, {value});
    EXPECT_THROW(lead_notice("at:t", options), Error);
    EXPECT_NO_THROW(lead_notice("amount:f", options));
  }
}

}  // namespace
}  // namespace hccc
