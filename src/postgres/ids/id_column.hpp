// The ids of an edge source: turns SQL values into vertices, and back.
#pragma once

#include <memory>
#include <span>

#include "graph/id_tables.hpp"
#include "postgres/ids/id_type.hpp"
#include "postgres/server/cast.hpp"

namespace hccc::pg {

// Rows pass in batches. The backend stages one, which is to copy its ids, while a worker may intern
// the one before, which is to give each id its vertex.
class IdColumn {
 public:
  explicit IdColumn(ColumnType type) : type_(type) {}
  virtual ~IdColumn() = default;

  const ColumnType& type() const { return type_; }
  virtual const IdSpace& space() const = 0;

  // Copies one row's two ids. Returns the bytes that are staged.
  virtual std::size_t stage(Datum source, Datum target) = 0;
  // The same for several rows: source, target, source, target and so on.
  virtual std::size_t stage_all(std::span<const Datum> ends);
  // Makes the staged rows the ready ones. intern_ready() must not be running.
  virtual void hand_over() = 0;
  // Gives source, target, source, target and so on. Never calls the server.
  virtual void intern_ready(Vector<VertexId>& ends) = 0;
  // Both steps, for a caller that has no worker.
  void intern_staged(Vector<VertexId>& ends) {
    hand_over();
    intern_ready(ends);
  }

  // These two give kNoVertex for an id that no edge has. Neither works after seal().
  virtual VertexId find(Datum id) const = 0;
  virtual VertexId find_text(const char* id) const;
  virtual void seal() = 0;

  // In the current memory context, or owned by the column.
  virtual Datum datum(VertexId v) const = 0;
  // Starts to bring the id into the cache. Call it for many before datum() for any.
  virtual void prefetch(VertexId /*v*/) const {}
  // As ORDER BY would. The engine's order for text is by bytes, which no locale can change.
  virtual void sort_for_output(std::span<VertexId> vertices) const { space().sort(vertices); }

 private:
  ColumnType type_;
};

std::unique_ptr<IdColumn> make_id_column(ColumnType type, Context& context);
// For any type, through its own equality, hash and order.
std::unique_ptr<IdColumn> make_generic_id_column(ColumnType type, Context& context);

// Looks up ids that a user gave in some other type. They convert through their text, which fails
// where a cast would round, and so never finds the wrong vertex.
class IdLookup {
 public:
  IdLookup(const IdColumn& ids, Oid given_type);
  VertexId operator()(Datum id) const {
    return same_type_ ? ids_->find(id) : ids_->find_text(to_text_(id));
  }

 private:
  const IdColumn* ids_;
  bool same_type_;
  TextCast to_text_;
};

}  // namespace hccc::pg
