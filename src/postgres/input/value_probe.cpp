#include "postgres/input/value_probe.hpp"

#include "postgres/input/edge_reader.hpp"
#include "postgres/input/row_values.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/acl.h>
}

namespace hccc::pg {
namespace {

bool any_row_passes(const RowSource& rows, const std::vector<std::size_t>& columns,
                    const TextsTest& test) {
  std::vector<Selection> selected;
  selected.reserve(columns.size());
  for (const std::size_t column : columns) selected.push_back({column, TEXTOID});
  std::vector<std::string_view> texts(columns.size());
  bool has_passed = false;
  rows.scan_as_stored(
      selected,
      [&](const Datum* values, const bool* nulls) {
        for (std::size_t i = 0; i < texts.size(); ++i)
          texts[i] = nulls[i] ? std::string_view() : bytes_of(values[i]);
        has_passed = has_passed || test(texts);
      },
      has_passed);
  return has_passed;
}

// A query needs the rights on all its columns, whichever are selected from it.
bool is_closed_column(const RowSource& rows, std::size_t column) {
  const Oid relation = rows.relation();
  return relation != InvalidOid && server([&] {
           const AttrNumber number = get_attnum(relation, rows.identifier(column).c_str());
           return pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) != ACLCHECK_OK &&
                  pg_attribute_aclcheck(relation, number, GetUserId(), ACL_SELECT) != ACLCHECK_OK;
         });
}

}  // namespace

ValueFacts value_facts(const RowSource& rows, bool as_caller) {
  ValueFacts facts{[&](std::size_t column) { return value_kind(rows.type(column).type); },
                   [&](const std::string& name) { return find_column(rows.names(), name); }};
  if (!as_caller) return facts;
  facts.any_row = std::bind_front(any_row_passes, std::cref(rows));
  facts.is_closed = std::bind_front(is_closed_column, std::cref(rows));
  return facts;
}

}  // namespace hccc::pg
