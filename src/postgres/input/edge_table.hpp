// A call's edges: which columns they are in, and reading them into the engine.
#pragma once

#include <memory>

#include "postgres/input/end_columns.hpp"
#include "postgres/input/row_stream.hpp"
#include "postgres/input/row_values.hpp"

namespace hccc::pg {

class RowStore;

// Passes rows to a function, as stream_rows does.
using RowScan = std::function<void(const RowSource::OnRow&)>;

// Each may be empty.
struct ReadHooks {
  // Runs after the last row, while ids can still be found.
  std::function<void()> look_up = {};
  // Sees the selection() of every row, also of those that are skipped.
  RowSource::OnRow watch = {};
  // Runs if the rows are about to be read again from the start. Forget those seen so far.
  std::function<void()> restart = {};
  // Keeps each row that is not skipped. All columns of the source then follow the selection().
  RowStore* store = nullptr;
  // Gives the selection() of the rows, in place of a scan of the source.
  RowScan scan = {};
};

class EdgeTable {
 public:
  // Both check the source and its columns, and read no row.
  explicit EdgeTable(SqlCall& call) : EdgeTable(call, RowSource::of_edges(call.arguments)) {}
  EdgeTable(SqlCall& call, RowSource source);

  // Adds to the conditions of the option `where`.
  void restrict_to(const Restriction& restriction) { source_.restrict_to(restriction); }

  // Reads all rows, and the costs if there are any.
  void read(const ReadHooks& hooks = {});
  // Builds the graph of what was read.
  Input finish();
  Input load(const ReadHooks& hooks = {}) {
    read(hooks);
    return finish();
  }

  const RowSource& source() const { return source_; }
  const EndColumns& ends() const { return ends_; }
  // The source, the target, then the other columns that the question uses.
  std::vector<Selection> selection() const;
  const IdColumn& ids() const { return *ids_; }
  const ValueColumns& values() const { return values_; }
  const Ledger& ledger() const { return intake_.ledger(); }
  // By vertex, once they are read. Empty without the argument.
  std::span<const double> costs() const { return costs_; }

 private:
  class Reader;

  SqlCall* call_;
  RowSource source_;
  EndColumns ends_;
  ValueColumns values_;
  std::unique_ptr<IdColumn> ids_;
  Vector<double> costs_;
  Intake intake_;
};

}  // namespace hccc::pg
