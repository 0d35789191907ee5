#include "columns/statement_columns.hpp"

#include <algorithm>

namespace hccc {
namespace {

constexpr std::string_view kOwnWords =
    "account acct acc accountnumber accountno accountname iban wallet holder own entity company "
    "customer client user rekening auftragskonto";
// A contra account is none, since a general ledger debits the account that receives.
constexpr std::string_view kCounterpartyWords =
    "counterparty counterpartyname counterpartyiban counterpart counter cpty ctpy cp other partner "
    "payee beneficiary tegenrekening zahlungsbeteiligter contrepartie";
constexpr std::string_view kLooseCounterpartyWords =
    "name naam description merchant contact kontonummer beguenstigter zahlungspflichtiger";
constexpr std::string_view kPartyDetailWords =
    "id no nr num number ref name address party bank our my statement payer";

constexpr std::string_view kOutWords =
    "debit debits debited dr dbt debet débit soll out outflow outgoing withdrawal withdrawals "
    "withdrawn spent sent af";
constexpr std::string_view kInWords =
    "credit credits credited cr cdt kredit crédit haben in inflow incoming deposit deposits "
    "lodgement received bij";
constexpr std::string_view kNoSideWords =
    "balance account acct id no nr number code date time at count fee gas rate limit card score is "
    "flag indicator";

bool names_own_account(const ColumnWords& words, std::size_t column) {
  static const std::string all = std::string(kOwnWords) + " " + std::string(kPartyDetailWords);
  return words.has_any(column, kOwnWords) && !words.has_any(column, "payer") &&
         words.has_only(column, all);
}

bool names_counterparty(const ColumnWords& words, std::size_t column) {
  static const std::string all = std::string(kCounterpartyWords) + " " + std::string(kOwnWords) +
                                 " " + std::string(kPartyDetailWords);
  return words.has_any(column, kCounterpartyWords) && words.has_only(column, all);
}

bool names_an_own_or_a_receiver(const ColumnWords& words, std::size_t column) {
  return names_own_account(words, column) || words.names_another_row(column) ||
         words.has_any(column, "to dest destination dst target receiver recipient owner child");
}

// Like goes with like, and numbers go before names, which many accounts may share.
int fit_as_parties(const SpareColumns& columns, EdgeColumns pair) {
  const ColumnWords& words = columns.words();
  const auto agree = [&](std::string_view list) {
    return words.has_any(pair.source, list) == words.has_any(pair.target, list);
  };
  constexpr std::string_view kNames = "name accountname counterpartyname holder";
  constexpr std::string_view kAccounts = "account acct acc iban wallet rekening tegenrekening";
  const auto& overlap = columns.facts().overlap;
  const bool is_bank = words.has_any(pair.target, "bank") && !words.has_any(pair.target, kAccounts);
  return (!overlap || overlap(pair.source, pair.target) != 0 ? 32 : 0) + (is_bank ? 0 : 16) +
         (agree(kNames) ? 8 : 0) + (agree("iban") ? 4 : 0) + (agree(kAccounts) ? 2 : 0) +
         (words.has_any(pair.source, kNames) ? 0 : 1);
}

bool names_one_side(const ColumnWords& words, std::size_t column, Way way) {
  return words.has_any(column, way == Way::kOut ? kOutWords : kInWords) &&
         !words.has_any(column, way == Way::kOut ? kInWords : kOutWords);
}

bool names_a_direction(const ColumnWords& words, std::size_t column) {
  // Elsewhere, "cd" is short for code.
  return words.has_any(column, "direction drcr crdr cdtdbtind debitcredit creditdebit") ||
         (words.has_any(column, "dc cd sign d") &&
          words.has_only(column, "dc cd sign d c amount ind indicator flag mark")) ||
         (words.has_any(column, kOutWords) && words.has_any(column, kInWords));
}

// Those that are called so come before those that may hold anything.
std::vector<std::size_t> possible_flags(const SpareColumns& columns) {
  const ColumnWords& words = columns.words();
  std::vector<std::size_t> flags = columns.all([&](std::size_t column) {
    if (way_of_truth(words, column) || names_a_direction(words, column)) return true;
    return words.has_any(column, "type transactiontype kind side flow dir indicator ind flag") &&
           columns.values().kind_of(column) == ValueKind::kOther;
  });
  std::stable_partition(flags.begin(), flags.end(),
                        [&](std::size_t column) { return names_a_direction(words, column); });
  return flags;
}

struct FlagSurvey {
  bool has_out = false;
  bool has_in = false;
  bool has_others = false;
};

FlagSurvey survey_flags(const SpareColumns& columns, std::size_t column) {
  FlagSurvey found;
  const bool is_truth = way_of_truth(columns.words(), column).has_value();
  const bool is_number = columns.is_number(column);
  found.has_others = columns.values().any_row({column}, [&](Texts row) {
    if (without_padding(row[0]).empty()) return false;
    std::optional<Way> way = is_number ? way_of_sign(row[0]) : way_of_flag(row[0]);
    if (is_truth && truth_of(row[0])) way = truth_of(row[0]) == true ? Way::kOut : Way::kIn;
    if (way) (*way == Way::kOut ? found.has_out : found.has_in) = true;
    return !way;
  });
  // Codes such as 1 and 2 have no sign.
  found.has_others = found.has_others || (is_number && !is_truth && !found.has_out);
  return found;
}

}  // namespace

std::optional<EdgeColumns> likely_parties(const SpareColumns& columns) {
  const ColumnWords& words = columns.words();
  const auto could_be_id = std::bind_front(&ColumnFacts::has_id_type, &columns.facts());
  const std::vector<std::size_t> others = columns.all(
      [&](std::size_t column) { return names_counterparty(words, column) && could_be_id(column); });
  if (others.empty()) return std::nullopt;
  const std::optional<EdgeColumns> amounts = out_and_in_amounts(columns);
  for (const std::vector<EdgeColumns>& pairs : {words.usual_pairs(), words.further_pairs()}) {
    for (const EdgeColumns pair : pairs) {
      if (could_be_id(pair.source) && !words.names_a_measure(pair.source) &&
          !words.names_a_scope(pair.source) && !(amounts && amounts->source == pair.source)) {
        return std::nullopt;
      }
    }
  }
  const std::vector<std::size_t> own = columns.all(
      [&](std::size_t column) { return names_own_account(words, column) && could_be_id(column); });
  std::vector<EdgeColumns> pairs;
  for (const std::size_t source : own) {
    for (const std::size_t target : others) pairs.push_back({source, target});
  }
  if (pairs.size() < 2) return pairs.empty() ? std::nullopt : std::optional(pairs[0]);
  return std::ranges::max(pairs, {},
                          [&](EdgeColumns pair) { return fit_as_parties(columns, pair); });
}

bool are_parties(const ColumnWords& words, const std::vector<std::size_t>& source,
                 const std::vector<std::size_t>& target) {
  const auto is_own = [&](std::size_t column) { return names_own_account(words, column); };
  // Too many columns are called so for detection to pick one, but the user has.
  const auto is_other = [&](std::size_t column) {
    return names_counterparty(words, column) ||
           (words.has_only(column, kLooseCounterpartyWords) &&
            words.has_any(source.back(), "account acct iban rekening auftragskonto"));
  };
  return std::ranges::any_of(target, is_other) && std::ranges::any_of(source, is_own);
}

bool starts_at_an_account(const ColumnWords& words, const IdColumns& ids) {
  const std::size_t own = ids.source.back();
  const std::size_t other = ids.target.back();
  return names_own_account(words, own) && words.names_a_party(own) &&
         !words.are_twins(own, other) && !names_an_own_or_a_receiver(words, other);
}

bool are_sender_and_receiver(const ColumnWords& words, const IdColumns& ids) {
  const auto is_theirs = [&](EdgeColumns pair) {
    const auto in_pair = [&](std::size_t column) {
      return column == pair.source || column == pair.target;
    };
    return std::ranges::count_if(ids.source, in_pair) + std::ranges::count_if(ids.target, in_pair) >
           1;
  };
  return std::ranges::any_of(words.usual_pairs(), is_theirs) ||
         std::ranges::any_of(words.further_pairs(), is_theirs) ||
         std::ranges::any_of(words.loose_pairs(), is_theirs);
}

std::optional<EdgeColumns> out_and_in_amounts(const SpareColumns& columns) {
  const ColumnWords& words = columns.words();
  // Dashes or words in a column of amounts must not make it pass for something else.
  const auto is_called_so = [&](std::size_t column) {
    static const std::string all = std::string(kOutWords) + " " + std::string(kInWords) +
                                   " amount amt value money paid total sum";
    return words.has_only(column, all) && columns.values().kind_of(column) == ValueKind::kOther;
  };
  const auto of_side = [&](Way way) {
    return columns.all([&](std::size_t column) {
      return names_one_side(words, column, way) && !words.has_any(column, kNoSideWords) &&
             (columns.is_number(column) || columns.starts_empty(column) || is_called_so(column));
    });
  };
  const std::vector<std::size_t> ins = of_side(Way::kIn);
  if (ins.empty()) return std::nullopt;
  std::optional<EdgeColumns> nearest;
  const auto gap = [](EdgeColumns pair) {
    return std::max(pair.source, pair.target) - std::min(pair.source, pair.target);
  };
  for (const std::size_t out : of_side(Way::kOut)) {
    for (const std::size_t in : ins) {
      if (!nearest || gap({out, in}) < gap(*nearest)) nearest = {out, in};
    }
  }
  return nearest;
}

bool exclude_each_other(const SpareColumns& columns, EdgeColumns amounts) {
  return !columns.values().any_row({amounts.source, amounts.target}, [](Texts row) {
    return way_of_sign(row[0]) && way_of_sign(row[1]);
  });
}

std::vector<std::size_t> amounts_as_text(const SpareColumns& columns) {
  const ColumnWords& words = columns.words();
  return columns.all([&](std::size_t column) {
    return words.has_any(column, "amount amt betrag bedrag montant importe") &&
           !words.has_any(column, "fee tax balance currency type words") &&
           columns.values().kind_of(column) == ValueKind::kOther;
  });
}

bool has_marked_amounts(const SpareColumns& columns, std::size_t column) {
  bool is_marked = false;
  if (!columns.values().any_row || columns.is_number(column) || columns.is_closed(column) ||
      columns.starts_empty(column)) {
    return false;
  }
  columns.values().any_row({column}, [&](Texts row) {
    is_marked = read_marked_amount(row[0]).has_value();
    return is_marked || way_of_sign(row[0]);
  });
  return is_marked;
}

std::vector<std::size_t> possible_directions(const SpareColumns& columns,
                                             std::optional<std::size_t> amount) {
  std::vector<std::size_t> found = possible_flags(columns);
  // Without its values, a column such as "type" is too weak a sign.
  std::erase_if(found, [&](std::size_t column) {
    return !names_a_direction(columns.words(), column) && !way_of_truth(columns.words(), column);
  });
  if (amount) found.push_back(*amount);
  return found;
}

std::optional<std::size_t> find_direction(const SpareColumns& columns,
                                          std::optional<std::size_t> amount, bool is_statement) {
  const auto& any_row = columns.values().any_row;
  std::vector<std::size_t> flags = possible_flags(columns);
  std::erase_if(flags, [&](std::size_t column) { return columns.is_closed(column); });
  std::optional<std::size_t> of_one_way;
  for (const std::size_t column : flags) {
    const FlagSurvey found = survey_flags(columns, column);
    if (found.has_others) continue;
    if (found.has_out && found.has_in) return column;
    if (!of_one_way && (found.has_out || found.has_in)) of_one_way = column;
  }
  if (amount && any_row({*amount}, [](Texts row) { return way_of_sign(row[0]) == Way::kOut; }))
    return amount;
  if (of_one_way) return of_one_way;
  // Reading such a column ends in an error that names the value which is no flag.
  for (const std::size_t column : flags) {
    if ((is_statement || names_a_direction(columns.words(), column)) &&
        any_row({column}, [](Texts row) { return way_of_flag(row[0]).has_value(); })) {
      return column;
    }
  }
  return std::nullopt;
}

std::optional<Way> way_of_truth(const ColumnWords& words, std::size_t column) {
  if (!words.has_any(column, "is flag") || words.has_any(column, "card")) return std::nullopt;
  if (names_one_side(words, column, Way::kOut)) return Way::kOut;
  return names_one_side(words, column, Way::kIn) ? std::optional(Way::kIn) : std::nullopt;
}

}  // namespace hccc
