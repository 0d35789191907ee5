#include "postgres/input/end_columns.hpp"

#include "api/detection.hpp"
#include "columns/list_columns.hpp"
#include "postgres/input/example_call.hpp"
#include "postgres/input/list_rows.hpp"
#include "postgres/input/row_stream.hpp"
#include "postgres/input/row_values.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <access/relation.h>
#include <parser/parse_coerce.h>
#include <utils/acl.h>
#include <utils/rel.h>
}

namespace hccc::pg {
namespace {

char type_category(Oid type) {
  return server([&] { return TypeCategory(type); });
}

std::vector<ForeignKey> foreign_keys(const RowSource& rows) {
  const Oid relation = rows.relation();
  if (relation == InvalidOid) return {};
  // A copy, since any look at the catalog may free the relation's own list.
  const List* declared = server([&] {
    Relation opened = relation_open(relation, AccessShareLock);
    auto* copy = static_cast<List*>(copyObjectImpl(RelationGetFKeyList(opened)));
    relation_close(opened, NoLock);
    return copy;
  });
  const auto position = [&](AttrNumber number) -> std::size_t {
    const char* name = server([&] { return get_attname(relation, number, false); });
    return std::ranges::find(rows.names(), name) - rows.names().begin();
  };
  std::vector<ForeignKey> keys;
  for (int i = 0; i < list_length(declared); ++i) {
    const auto* info = static_cast<const ForeignKeyCacheInfo*>(list_nth(declared, i));
    ForeignKey key;
    for (int part = 0; part < info->nkeys; ++part) {
      key.columns.push_back(position(info->conkey[part]));
      if (info->confrelid == relation) key.own_columns.push_back(position(info->confkey[part]));
    }
    // A row type may have given the columns other names.
    const std::size_t unknown = rows.names().size();
    if (std::ranges::count(key.columns, unknown) + std::ranges::count(key.own_columns, unknown) ==
        0)
      keys.push_back(std::move(key));
  }
  return keys;
}

ColumnFacts column_facts(const RowSource& rows, const SqlCall& call) {
  ColumnFacts facts{rows.names(), [&](const ColumnNames& source, const ColumnNames& target) {
                      return example_call(call, source, target);
                    }};
  facts.could_be_id = [&](std::size_t column) {
    constexpr Oid kNoIds[] = {FLOAT4OID, FLOAT8OID, MONEYOID, JSONOID, JSONBOID};
    constexpr char kNoIdKinds[] = {TYPCATEGORY_DATETIME, TYPCATEGORY_TIMESPAN, TYPCATEGORY_BOOLEAN};
    const ColumnType& type = rows.type(column);
    // A numeric's modifier holds its scale in the low bits.
    const bool is_fraction = type.type == NUMERICOID && type.modifier >= VARHDRSZ &&
                             ((type.modifier - VARHDRSZ) & 0x7ff) != 0;
    return !is_fraction && std::ranges::count(kNoIds, type.type) == 0 &&
           std::ranges::count(kNoIdKinds, type_category(type.type)) == 0;
  };
  facts.overlap = [&](std::size_t first, std::size_t second) {
    const Oid a = element_type(rows.type(first)).type;
    const Oid b = element_type(rows.type(second)).type;
    return a == b || (type_category(a) == type_category(b) && type_category(a) != TYPCATEGORY_USER)
               ? 1.0
               : 0.0;
  };
  facts.foreign_keys = [&] { return foreign_keys(rows); };
  return facts;
}

// A guard reads the table itself, whatever its writers may read.
bool is_guard(const SqlCall& call) {
  return call.analysis.question == kCloses && !call.arguments.declares("new_row");
}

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

// Lets detection look at the values. For a guard, it reads no row and knows of no missing right.
ValueFacts value_facts(const RowSource& rows, const SqlCall& call) {
  ValueFacts facts{[&](std::size_t column) { return value_kind(rows.type(column).type); },
                   [&](const std::string& name) { return find_column(rows.names(), name); }};
  if (is_guard(call)) return facts;
  facts.any_row = std::bind_front(any_row_passes, std::cref(rows));
  facts.is_closed = std::bind_front(is_closed_column, std::cref(rows));
  return facts;
}

ColumnNames named_columns(const SqlCall& call, const std::string& end) {
  const std::optional<std::string> argument = call.arguments.identifier(end);
  if (!argument) return call.analysis.options.list(end);
  if (!call.analysis.options.has(end)) return {*argument};
  throw Error(sqlstate::kInvalidParameter, end + " is given both as an argument and as an option",
              "Keep the option for ids of several columns, and else the argument.");
}

}  // namespace

EndColumns::EndColumns(RowSource& rows, SqlCall& call) {
  call.analysis.reading.is_confidential = is_guard(call);
  DetectedEnds found =
      detect_ends(column_facts(rows, call), value_facts(rows, call), named_columns(call, "source"),
                  named_columns(call, "target"), call.analysis);
  parts_ = std::move(found.ids);
  refusal_ = std::move(found.refusal);
  for (const Notice& notice : parts_.notices) call.context.notice(notice);
  const auto holds_lists = [&](std::size_t i) { return is_array(rows.type(i)); };
  if (!call.analysis.options.flag("array_ids")) refuse_two_lists(rows.names(), parts_, holds_lists);
  const std::optional<std::size_t> list = list_column(rows.names(), parts_, holds_lists);
  const auto id_type = [&](std::size_t i) {
    return i == list ? element_type(rows.type(i)) : rows.type(i);
  };
  std::vector<ColumnType> types;
  for (std::size_t i = 0; i < parts_.source.size(); ++i) {
    types.push_back(common_id_type(id_type(parts_.source[i]), id_type(parts_.target[i])));
  }
  if (types.size() > 1) {
    type_ = {RECORDOID, -1, InvalidOid};
    source_ = {rows.add_row_column(parts_.source, types)};
    target_ = {rows.add_row_column(parts_.target, types)};
    return;
  }
  type_ = types[0];
  const Oid cast_to = type_.type == RECORDOID ? InvalidOid : type_.type;
  source_ = {parts_.source[0], cast_to};
  target_ = {parts_.target[0], cast_to};
  if (!list) return;
  list_end_ = *list == source_.column ? 0 : 1;
  const bool casts = cast_to != InvalidOid && cast_to != id_type(*list).type;
  (list_end_ == 0U ? source_ : target_).cast_to =
      casts ? server([&] { return get_array_type(cast_to); }) : InvalidOid;
}

const Options& EndColumns::complete_options(const RowSource& rows, SqlCall& call) const {
  for (const Notice& notice :
       detect_values(column_facts(rows, call), value_facts(rows, call), parts_,
                     call.analysis.question == kLeads, call.analysis)) {
    call.context.notice(notice);
  }
  return call.analysis.options;
}

void EndColumns::refuse_statement() const {
  if (refusal_) throw Error(*refusal_);
}

void EndColumns::notify_disjoint(const RowSource& rows, const SqlCall& call) const {
  call.context.notice(no_shared_value(column_facts(rows, call), parts_));
}

}  // namespace hccc::pg
