// What a host can tell about the values in its columns, where their names leave a doubt.
#pragma once

#include "columns/column_words.hpp"
#include "columns/measure_columns.hpp"

namespace hccc {

// Some values of one row, as text. NULL has a null data().
using Texts = std::span<const std::string_view>;
using TextsTest = std::function<bool(Texts)>;

// The last three may be empty.
struct ValueFacts {
  KindOfColumn kind_of;
  // The column that an option names. Throws if there is none.
  std::function<std::size_t(const std::string& name)> find;
  // Reads these columns until a row passes the test, and says whether one did.
  std::function<bool(const std::vector<std::size_t>& columns, const TextsTest& test)> any_row = {};
  // Whether the user lacks the right to read it.
  std::function<bool(std::size_t column)> is_closed = {};
  // Whether its kind is unknown, for want of values in the first rows.
  std::function<bool(std::size_t column)> starts_empty = {};
};

// The columns that detection may give a role: all but the ids, and those whose names do not tell
// them apart. Any sign in a name parts its words, as in "Debit/credit".
class SpareColumns {
 public:
  // Both must outlive it.
  SpareColumns(const ColumnFacts& facts, const ValueFacts& values);
  SpareColumns(const SpareColumns&) = delete;
  SpareColumns& operator=(const SpareColumns&) = delete;

  void take(const IdColumns& ids);
  bool is_spare(std::size_t column) const;
  // From left to right.
  std::vector<std::size_t> all(const std::function<bool(std::size_t)>& suits) const;

  const ColumnFacts& facts() const { return *facts_; }
  const ValueFacts& values() const { return *values_; }
  const ColumnWords& words() const { return words_; }
  const std::string& name(std::size_t column) const { return facts_->names[column]; }
  bool is_number(std::size_t column) const {
    return values_->kind_of(column) == ValueKind::kNumber;
  }
  bool starts_empty(std::size_t column) const {
    return values_->starts_empty && values_->starts_empty(column);
  }
  bool is_closed(std::size_t column) const {
    return values_->is_closed && values_->is_closed(column);
  }

 private:
  const ColumnFacts* facts_;
  const ValueFacts* values_;
  ColumnNames plain_names_;
  ColumnWords words_;
  std::vector<bool> is_taken_;
};

std::string_view without_padding(std::string_view value);
// Whether it is one of these words, which are in lower case and have a space between them. Its own
// letter case and padding do not matter.
bool is_one_of(std::string_view value, std::string_view words);

}  // namespace hccc
