// Which columns are taken for a statement's parties and direction, the currency and the status.
#include "api/detection.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "columns/statement_values.hpp"
#include "columns/status_columns.hpp"

namespace hccc {
namespace {

using Cells = std::vector<std::string>;

Cells split_at(char separator, const std::string& text) {
  Cells cells;
  std::istringstream stream(text + separator);
  for (std::string cell; std::getline(stream, cell, separator);) cells.push_back(cell);
  return cells;
}

// What leads take of a table with a bar between its lines. Then the same again, with all of that
// named.
std::string reading_of(const std::string& table) {
  std::vector<Cells> rows;
  for (const std::string& line : split_at('|', table)) rows.push_back(split_at(',', line));
  const Cells names = rows[0];
  rows.erase(rows.begin());
  const auto all_have_only = [&](std::size_t column, const char* signs) {
    return std::ranges::all_of(rows, [&](const Cells& row) {
      return row[column].find_first_not_of(signs) == std::string::npos;
    });
  };
  const auto kind_of = [&](std::size_t column) {
    return all_have_only(column, "-.0123456789") ? ValueKind::kNumber : ValueKind::kOther;
  };
  const ColumnFacts facts{names, [](const ColumnNames&, const ColumnNames&) { return ""; },
                          [&](std::size_t column) {
                            return kind_of(column) != ValueKind::kNumber ||
                                   all_have_only(column, "-0123456789");
                          }};
  const ValueFacts values{kind_of,
                          [&](const std::string& name) { return find_column(names, name); },
                          [&](const std::vector<std::size_t>& columns, const TextsTest& test) {
                            return std::ranges::any_of(rows, [&](const Cells& row) {
                              std::vector<std::string_view> texts;
                              texts.reserve(columns.size());
                              for (const std::size_t column : columns) texts.push_back(row[column]);
                              return test(texts);
                            });
                          }};
  Analysis analysis;
  analysis.question = kLeads;
  ColumnNames source;
  ColumnNames target;
  const auto read = [&] {
    const IdColumns ids = detect_ends(facts, values, source, target, analysis).ids;
    detect_values(facts, values, ids, true, analysis);
    source = {names[ids.source[0]]};
    target = {names[ids.target[0]]};
    std::string text = source[0] + ">" + target[0];
    for (const std::string option : {"amount", "direction", "currency", "status"}) {
      for (const std::string& name : analysis.options.list(option))
        text.append(" ").append(option, 0, 1).append(":").append(name);
    }
    return text;
  };
  try {
    std::string detected = read();
    EXPECT_EQ(read(), detected) << table;
    return detected;
  } catch (const Error& error) {
    return error.what();
  }
}

void expect_readings(std::initializer_list<std::pair<const char*, const char*>> cases) {
  for (const auto& [table, expected] : cases) EXPECT_EQ(reading_of(table), expected) << table;
}

TEST(Detection, FindsTheDirectionOfAStatement) {
  expect_readings({
      {"account,counterparty,amount|a,b,5|b,c,-5", "account>counterparty a:amount d:amount"},
      {"Other party,Own account,Paid in,Paid out,Balance|a,b,5.0,,1.5|b,c,,5.0,2.5",
       "Own account>Other party a:Paid out a:Paid in d:Paid out"},
      {"acct_no,cpty_name,cpty_account,amt,CdtDbtInd|a,x,b,5,DBIT|b,y,c,5,CRDT",
       "acct_no>cpty_account a:amt d:CdtDbtInd"},
      {"iban,counterparty_iban,type,amount|a,b,Debit,5|b,c,Credit,5",
       "iban>counterparty_iban a:amount d:type"},
      {"iban,counterparty_iban,type,amount|a,b,deposit,5|b,c,card,-5",
       "iban>counterparty_iban a:amount d:amount"},
      {"wallet,counterparty,is_outgoing,value|a,b,1,5|b,c,0,5",
       "wallet>counterparty a:value d:is_outgoing"},
      {"Account,Payee,Outflow,Inflow|a,b,5,0|a,c,0,5",
       "Account>Payee a:Outflow a:Inflow d:Outflow"},
      {"from,to,amount|a,b,5.00 Dr|a,c,5.00 Cr", "from>to a:amount d:amount"},
      {"account,counterparty,debit,credit|a,b,5,n/a|b,c,n/a,5",
       "account>counterparty a:debit a:credit d:debit"},
      {"account,counterparty,amount,branch_cd,dc|a,b,5,7,1|b,c,5,7,2",
       R"(cannot tell which way the money went by the values in column "dc")"},
      {"account,counterparty,amount|a,b,5|b,c,5",
       R"(cannot tell which way the money went between "account" and "counterparty")"},
  });
}

TEST(Detection, LeavesRowsWithASenderAndAReceiverAsTheyAre) {
  expect_readings({
      {"account,counterparty|a,b", "account>counterparty"},
      {"from,to,amount,direction|a,b,-5,out|b,c,5,in", "from>to a:amount"},
      {"account,counterparty,payer,payee,amount|a,b,a,b,-5", "payer>payee a:amount"},
      {"from,to,value_in,value_out|a,b,0,5|b,c,5,0", "from>to a:value_out a:value_in"},
      {"from,to,amount_in,amount_out|a,b,7,5|b,c,5,0", "from>to a:amount_in"},
  });
}

TEST(Detection, FindsTheCurrencyOfTheAmountAndOfNoOtherNumber) {
  expect_readings({
      {"from,to,ccy,note,amount|a,b,EUR,x,5", "from>to a:amount c:ccy"},
      {"from,to,amount,fee,currency|a,b,5,1,EUR", "from>to a:amount c:currency"},
      {"from,to,amount,fee,fee_currency|a,b,5,1,EUR", "from>to a:amount"},
      {"from,to,amount_usd,currency|a,b,5,EUR", "from>to a:amount_usd"},
      {"from,to,amount,note,original_amount,currency|a,b,5,x,6,EUR", "from>to a:amount"},
      {"from,to,Amount Received,Receiving Currency,Amount Paid,Payment Currency|a,b,5,EUR,6,USD",
       "from>to a:Amount Received c:Receiving Currency"},
      {"token_address,from,to,value|t,a,b,5", "from>to a:value c:token_address"},
      {"token,from,to,amount|t,a,b,5", "from>to a:amount"},
      {"from,to,price,token|a,b,5,t", "from>to a:price"},
  });
}

TEST(Detection, FindsTheStatusOfTheRowAndOfNothingElse) {
  expect_readings({
      {"from,to,tx_status,isError,cancelled_at|a,b,x,0,y",
       "from>to s:tx_status s:isError s:cancelled_at"},
      {"from,to,kyc_status,sender_status,failed_logins,expired_at|a,b,x,x,x,x", "from>to"},
  });
}

TEST(StatusTest, GoesByTheColumnsName) {
  const auto failures = [](const std::string& column, const std::string& values) {
    std::string found;
    for (const std::string& value : split_at(',', values))
      found += StatusTest(column).says_failed(value) ? 'F' : '.';
    return found;
  };
  EXPECT_EQ(failures("status", "FAILED,Error(0),payment_declined,settled,pending,,0,1"),
            "FFF.....");
  EXPECT_EQ(failures("status", "not cancelled,cancel_requested,no error"), "...");
  EXPECT_EQ(failures("is_error", "1,true,0,false,"), "FF...");
  EXPECT_EQ(failures("receipt_status", "0,1,"), "F..");
  EXPECT_EQ(failures("cancelled_at", "2026-03-01,,9999-12-31,0"), "F...");
}

TEST(MarkedAmounts, AreReadInEitherStyleOfNumbers) {
  for (const auto& [text, size] : {std::pair("1,50,000.00 Dr", "150000.00"),
                                   {"1,500Dr.", "1500"},
                                   {"1.500,25 D", "1500.25"},
                                   {"12,5 (DR)", "12.5"},
                                   {"1.200.000 DB", "1200000"},
                                   {"$7.125 dr", "7.125"}}) {
    const MarkedAmount amount = read_marked_amount(text).value();
    EXPECT_EQ(amount.size, size);
    EXPECT_EQ(amount.way, Way::kOut);
  }
  for (const char* text : {"", "Cr", "12", "12 CHF", "No 12 Cr"})
    EXPECT_FALSE(read_marked_amount(text)) << text;
}

}  // namespace
}  // namespace hccc
