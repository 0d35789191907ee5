#include "postgres/finders/row_shape.hpp"

#include "base/names.hpp"
#include "columns/list_columns.hpp"

extern "C" {
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

void refuse_lists(const EdgeTable& table) {
  const std::optional<std::size_t> end = table.ends().list_end();
  if (!end) return;
  const RowSource& source = table.source();
  const std::size_t list = table.selection()[*end].column;
  std::vector<std::string> others;
  for (std::size_t column = 0; column < source.names().size(); ++column) {
    const bool is_used =
        std::ranges::count(table.selection(), column, &Selection::column) > 0 ||
        std::ranges::count(source.restriction().columns, source.identifier(column)) > 0;
    if (is_used && column != list) others.push_back(source.expression({column}));
  }
  throw live_check_of_lists(table_name(source.relation()), source.expression({list}), others);
}

}  // namespace

std::string table_name(Oid table) {
  return server([&] { return DatumGetCString(DirectFunctionCall1(regclassout, table)); });
}

std::string quoted_name(Oid table) {
  return in_quotes(server([&] { return get_rel_name(table); }));
}

Oid btree_family(Oid type) {
  return server([&] { return lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY)->btree_opf; });
}

RowBuffer::RowBuffer(std::size_t width)
    : values(static_cast<Datum*>(server([&] { return palloc0(width * (sizeof(Datum) + 1)); }))),
      nulls(reinterpret_cast<bool*>(values + width)) {}

Oid equality_in_family(const KeyColumn& key, Oid column_type, Oid family, int strategy) {
  return server([&]() -> Oid {
    if (get_op_opfamily_strategy(key.equals, family) != strategy) return InvalidOid;
    Oid left = InvalidOid;
    Oid right = InvalidOid;
    op_input_types(key.equals, &left, &right);
    return get_opfamily_member(family, column_type, right, static_cast<int16>(strategy));
  });
}

TupleDesc make_row_type(std::span<const ColumnType> types,
                        const std::function<std::string(std::size_t)>& name) {
  TupleDesc row = server([&] { return CreateTemplateTupleDesc(static_cast<int>(types.size())); });
  for (std::size_t i = 0; i < types.size(); ++i) {
    const std::string field = name(i);
    const auto number = static_cast<AttrNumber>(i + 1);
    server([&] {
      TupleDescInitEntry(row, number, field.c_str(), types[i].type, types[i].modifier, 0);
      TupleDescInitEntryCollation(row, number, types[i].collation);
    });
  }
  return server([&] { return BlessTupleDesc(row); });
}

RowShape::RowShape(const EdgeTable& table, const Options& options)
    : table_(&table),
      parts_(table.ends().parts().source.size()),
      edge_row_(2 + table.values().selection().size()) {
  refuse_lists(table);
  const IdColumns& parts = table.ends().parts();
  const bool is_row = parts.source.size() > 1;
  std::vector<ColumnType> types;
  for (std::size_t i = 0; i < parts.source.size(); ++i) {
    const ColumnType type =
        is_row ? common_id_type(source().type(parts.source[i]), source().type(parts.target[i]))
               : table.ends().type();
    types.push_back(type);
    for (const Side side : {kAhead, kBack}) {
      ids_[side].push_back(key_column((side == kAhead ? parts.source : parts.target)[i], type));
      const Oid stored = ids_[side].back().stored.type;
      id_casts_[side].emplace_back(stored, type.type == RECORDOID ? stored : type.type, "");
    }
  }
  if (is_row) {
    id_row_ = make_row_type(types, [](std::size_t i) { return "f" + std::to_string(i + 1); });
  }

  const auto named = [&](const char* option) {
    return find_column(source().names(), options.text(option).value_or(""));
  };
  const auto own_key = [&](std::size_t column) {
    return key_column(column, source().type(column));
  };
  const RowRule& rule = table.ledger().rule();
  for (const std::string& name : options.list("per")) {
    per_.push_back(own_key(find_column(source().names(), name)));
  }
  if (rule.timed) place_of(named("time"));
  if (rule.window && source().type(named("time")).type != MONEYOID) time_ = own_key(named("time"));
  if (rule.tolerance) place_of(named("amount"));
  decides_.assign(columns_.size(), true);
  for (const Selection& value : table.values().selection()) {
    outputs_.push_back(
        {place_of(value.column), {source().type(value.column).type, value.cast_to, ""}});
  }
  decides_.resize(columns_.size(), false);
}

std::size_t RowShape::place_of(std::size_t column) {
  const std::size_t place = std::ranges::find(columns_, column) - columns_.begin();
  if (place == columns_.size()) columns_.push_back(column);
  return place;
}

KeyColumn RowShape::key_column(std::size_t column, const ColumnType& compared) {
  return {place_of(column), source().type(column), compared,
          server([&] { return lookup_type_cache(compared.type, TYPECACHE_EQ_OPR)->eq_opr; })};
}

Datum RowShape::join(Side side, const RowView& stored) const {
  if (id_row_ == nullptr) return id_casts_[side][0](stored.values[ids_[side][0].place]);
  for (std::size_t i = 0; i < ids_[side].size(); ++i) {
    parts_.values[i] = id_casts_[side][i](stored.values[ids_[side][i].place]);
  }
  return server(
      [&] { return HeapTupleGetDatum(heap_form_tuple(id_row_, parts_.values, parts_.nulls)); });
}

RowView RowShape::edge_row(const RowView& stored) const {
  std::size_t at = 0;
  for (const Side side : {kAhead, kBack}) {
    bool is_null = false;
    for (const KeyColumn& part : ids_[side]) is_null = is_null || stored.nulls[part.place];
    edge_row_.nulls[at] = is_null;
    edge_row_.values[at++] = is_null ? 0 : join(side, stored);
  }
  for (const Output& output : outputs_) {
    const bool is_null = edge_row_.nulls[at] = stored.nulls[output.place];
    edge_row_.values[at++] = is_null ? 0 : output.cast(stored.values[output.place]);
  }
  return edge_row_.view();
}

void RowShape::split(Datum id, Vector<Datum>& parts) const {
  if (id_row_ == nullptr) return parts.push_back(id);
  for (std::size_t i = 0; i < ids_[kAhead].size(); ++i) {
    parts.push_back(server([&] {
      bool is_null = false;
      return GetAttributeByNum(DatumGetHeapTupleHeader(id), static_cast<AttrNumber>(i + 1),
                               &is_null);
    }));
  }
}

std::optional<Datum> RowShape::parse_id(const char* text) const {
  const KeyColumn& first = ids_[kAhead][0];
  ColumnType type = first.compared.type == RECORDOID ? first.stored : first.compared;
  if (id_row_ != nullptr) type = {RECORDOID, id_row_->tdtypmod, InvalidOid};
  const Datum id = id_from_text(text, type.type, type.modifier);
  if (type.type == INT2OID && DatumGetInt64(id) != DatumGetInt16(id)) return std::nullopt;
  if (type.type == INT4OID && DatumGetInt64(id) != DatumGetInt32(id)) return std::nullopt;
  if (id_row_ != nullptr &&
      (reinterpret_cast<HeapTupleHeader>(DatumGetPointer(id))->t_infomask & HEAP_HASNULL) != 0)
    return std::nullopt;
  return id;
}

}  // namespace hccc::pg
