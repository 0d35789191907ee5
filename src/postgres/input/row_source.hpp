// A table or a query that rows are read from: as the caller, in the caller's snapshot, read-only.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "postgres/ids/id_type.hpp"
#include "postgres/server/arguments.hpp"
#include "postgres/server/statement.hpp"

namespace hccc::pg {

struct Selection {
  std::size_t column;
  // The server converts the column to this type, if it is set and the column has another.
  Oid cast_to = InvalidOid;
};

// What a row must meet to be an edge.
struct Restriction {
  // Terms, all of which must be true.
  List* conditions = NIL;
  // The identifiers of the columns in them.
  std::vector<std::string> columns;
};

class RowSource {
 public:
  static RowSource of_relation(Oid relation);
  static RowSource of_query(const std::string& query);
  // From `edges` or `query`, whichever is given.
  static RowSource of_edges(const Arguments& arguments);

  // Gives the columns the names that they have in a row type. Throws unless they match its fields.
  void take_row_type(Oid type, TupleDesc shape);
  // Adds a column without a name, which is a row of these columns in these types, or NULL if one of
  // them is. Returns its number.
  std::size_t add_row_column(std::span<const std::size_t> columns,
                             std::span<const ColumnType> types);
  // Leaves all other rows out of every SELECT.
  void restrict_to(const Restriction& restriction);

  // Invalid for a query.
  Oid relation() const { return relation_; }
  const std::vector<std::string>& names() const { return names_; }
  const ColumnType& type(std::size_t column) const { return types_[column]; }
  // What a term calls the column. Only for a relation is that its name.
  const std::string& identifier(std::size_t column) const { return identifiers_[column]; }
  const Restriction& restriction() const { return restriction_; }

  // As SQL.
  std::string expression(Selection selection) const;
  // With the conditions of the restriction. Further ones or an ORDER BY may follow.
  Statement select(const std::vector<Selection>& columns, bool may_use_index = true) const;

  // The planner's guess.
  std::uint64_t estimate_rows(const std::vector<Selection>& columns) const;

  // Whether a second scan in this snapshot is sure to give the same rows: it only filters stored
  // tables of this server, and calls no volatile function.
  bool is_repeatable(const std::vector<Selection>& columns) const;

  // Streams the selected columns, and only those, to `on_row`, which may throw. What it allocates
  // from the server lasts for that row only.
  using OnRow = std::function<void(const Datum* values, const bool* nulls)>;
  void scan(const std::vector<Selection>& columns, const OnRow& on_row) const;
  // The same from the first stored row on, until `stop` is true.
  void scan_as_stored(const std::vector<Selection>& columns, const OnRow& on_row,
                      const bool& stop) const;
  // The same by ascending `columns[position]`, through an index if there is one.
  void scan_in_order(const std::vector<Selection>& columns, std::size_t position,
                     const OnRow& on_row) const;

 private:
  void add_column(const FormData_pg_attribute& attribute, const std::string& identifier);

  Oid relation_ = InvalidOid;
  std::string from_;
  Restriction restriction_;
  std::vector<std::string> names_;
  std::vector<std::string> identifiers_;
  std::vector<std::string> references_;  // quoted for use in SQL
  std::vector<ColumnType> types_;
  std::vector<Oid> declared_types_;
};

}  // namespace hccc::pg
