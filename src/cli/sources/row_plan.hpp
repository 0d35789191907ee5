// Which columns of a file the options use, and how their text becomes a row's values.
#pragma once

#include "api/payment_reader.hpp"
#include "cli/base/command_line.hpp"
#include "cli/sources/file_columns.hpp"
#include "cli/sources/row_filter.hpp"

namespace hccc::cli {

struct RowPlan {
  // The source's, the target's, and then the others.
  std::vector<TypedColumn> columns;
  // Where the others stand among them. 0 if not named.
  std::size_t time = 0;
  std::size_t amount = 0;
  std::size_t second_amount = 0;
  std::size_t key = 0;
  std::size_t weight = 0;
  // Those of `per` follow the ids, then the intake's texts, and those of `where` come last.
  std::size_t per = 0;
  std::size_t per_count = 0;
  std::size_t text_count = 0;
  std::size_t where = 0;
  RowFilter filter;
};

// Every column, with the roles of the time and the amount, but no formats yet.
std::vector<TypedColumn> all_columns(TableFile& file, const Analysis& analysis);

// Reads the file once if a column needs a type.
RowPlan plan_rows(TableFile& file, const FileColumns& finder, const IdColumns& ids,
                  const Analysis& analysis);
// `row` is from scan_columns, or without a place from planned_values. Leaves the group to the
// graph.
void read_values(const RowPlan& plan, Values row, const TableFile& file, FileLine place,
                 RowValues& values, BookedValues& booked);

// The values of --row for the plan's columns, in the plain spelling. Missing ones are
// empty. Times and numbers may be written plainly, or as in the file.
std::vector<std::string> planned_values(const RowPlan& plan, const NewRow& row,
                                        const TableFile& file, const Options& options);

}  // namespace hccc::cli
