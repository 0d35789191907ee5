#include "cover/proof/reductions.hpp"

#include "base/sorting.hpp"
#include "graph/disjoint_sets.hpp"

namespace hccc {
namespace {

class Reducer {
 public:
  Reducer(const CoverProgram& program, Vector<std::uint8_t> chosen, Budget& budget)
      : program_(program),
        budget_(budget),
        rows_of_(program.rows_by_column(budget)),
        chosen_(std::move(chosen)),
        gone_(program.column_count()),
        degrees_(program.column_count()),
        marks_(program.column_count()),
        rows_(program.row_count()) {
    for (Column column = 0; column < program.column_count(); ++column) {
      degrees_[column] = rows_of_.degree(column);
      queue_column(column);
    }
    for (VertexId row = 0; row < program.row_count(); ++row) {
      rows_[row] = {static_cast<std::uint32_t>(program.row(row).size()), program.demand(row)};
      queue_row(row);
      budget_.spend(2);
    }
  }

  Reduced run() {
    while (!budget_.spent() && !(row_queue_.empty() && column_queue_.empty())) {
      // The cheap rule goes first, and spares the others most of their work.
      const Vector<VertexId> rows = std::exchange(row_queue_, {});
      for (const VertexId row : rows) {
        rows_[row].queued = false;
        take_if_forced(row);
      }
      for (const Column column : std::exchange(column_queue_, {})) {
        column_queued_[column] = 0;
        if (!budget_.spent()) drop_if_dominated(column);
      }
      for (const VertexId row : rows) {
        if (!budget_.spent()) drop_rows_implied_by(row);
      }
    }
    return split();
  }

 private:
  struct Row {
    std::uint32_t size;
    std::uint32_t demand;  // 0 once the row is gone
    std::uint64_t visit = 0;
    bool queued = false;
  };

  void queue_row(VertexId row) {
    if (!std::exchange(rows_[row].queued, true)) row_queue_.push_back(row);
  }
  void queue_column(Column column) {
    if (std::exchange(column_queued_[column], 1) == 0) column_queue_.push_back(column);
  }

  template <class Visit>
  void for_columns(VertexId row, Visit visit) {
    budget_.spend(program_.row(row).size() + 2);
    for (const Column column : program_.row(row)) {
      if (gone_[column] == 0) visit(column);
    }
  }
  template <class Visit>
  void for_rows(Column column, Visit visit) {
    budget_.spend(rows_of_.degree(column) + 2);
    for (const VertexId row : rows_of_[column]) {
      if (rows_[row].demand > 0) visit(row);
    }
  }

  void lower_demand(VertexId row, std::uint32_t demand) {
    rows_[row].demand = demand;
    if (demand > 1) return;
    for_columns(row, [&](Column column) {
      degrees_[column] -= demand == 0 ? 1 : 0;
      queue_column(column);
    });
  }

  void remove_column(Column column, bool take) {
    gone_[column] = 1;
    if (take) taken_.push_back(column);
    for_rows(column, [&](VertexId row) {
      --rows_[row].size;
      if (take) lower_demand(row, rows_[row].demand - 1);
      queue_row(row);
    });
  }

  void take_if_forced(VertexId row) {
    budget_.spend(1);
    if (rows_[row].demand == 0 || rows_[row].size > rows_[row].demand) return;
    for_columns(row, [&](Column column) { remove_column(column, true); });
  }

  void drop_if_dominated(Column column) {
    if (gone_[column] != 0) return;
    if (degrees_[column] == 0) return remove_column(column, false);
    // A rival's mark keeps up with `mark_` for as long as it is in every row.
    bool first = true;
    Column rival = column;
    ++mark_;
    for_rows(column, [&](VertexId row) {
      if (std::exchange(rival, kNoVertex) == kNoVertex || rows_[row].demand > 1) return;
      ++mark_;
      for_columns(row, [&](Column other) {
        if (other == column || program_.costs()[other] > program_.costs()[column]) return;
        if (!first && marks_[other] != mark_ - 1) return;
        marks_[other] = mark_;
        if (rival == kNoVertex || chosen_[other] > chosen_[rival]) rival = other;
      });
      first = false;
    });
    if (rival == kNoVertex) return;
    chosen_[rival] |= chosen_[column];
    remove_column(column, false);
  }

  // A row leaves at most size − demand of its columns out, and so of those it shares with another.
  void drop_rows_implied_by(VertexId row) {
    if (rows_[row].demand == 0) return;
    const std::uint32_t most_left_out = rows_[row].size - rows_[row].demand;
    Column rarest = kNoVertex;
    ++mark_;
    for_columns(row, [&](Column column) {
      marks_[column] = mark_;
      if (rarest == kNoVertex || degrees_[column] < degrees_[rarest]) rarest = column;
    });
    rows_[row].visit = mark_;
    const auto check = [&](VertexId other) {
      if (std::exchange(rows_[other].visit, mark_) == mark_) return;
      if (rows_[other].size < most_left_out + rows_[other].demand) return;
      std::uint32_t shared = 0;
      for_columns(other, [&](Column column) { shared += marks_[column] == mark_ ? 1 : 0; });
      if (shared >= most_left_out + rows_[other].demand) lower_demand(other, 0);
    };
    if (rows_[row].demand == 1) return for_rows(rarest, check);
    for_columns(row, [&](Column column) { for_rows(column, check); });
  }

  Reduced split() {
    DisjointSets sets(program_.column_count());
    for (VertexId row = 0; row < program_.row_count(); ++row) {
      Column first = kNoVertex;
      if (rows_[row].demand == 0) continue;
      for_columns(row, [&](Column column) {
        if (first == kNoVertex) first = column;
        sets.join(first, column);
      });
    }
    Reduced reduced{std::move(taken_), {}};
    Buffer<VertexId> piece_of(program_.column_count());
    Buffer<Column> number(program_.column_count());
    for (Column column = 0; column < program_.column_count(); ++column) {
      budget_.spend(4);
      if (gone_[column] != 0 || degrees_[column] == 0) continue;
      // A set's root is its lowest column, so it comes first.
      const Column root = sets.root(column);
      if (root == column) reduced.pieces.emplace_back();
      piece_of[column] = root == column ? reduced.pieces.size() - 1 : piece_of[root];
      Piece& piece = reduced.pieces[piece_of[column]];
      number[column] = piece.program.add_column(program_.costs()[column]);
      piece.origins.push_back(column);
      piece.chosen.push_back(chosen_[column]);
    }
    Vector<Column> columns;
    for (VertexId row = 0; row < program_.row_count(); ++row) {
      if (rows_[row].demand == 0) continue;
      VertexId piece = 0;
      columns.clear();
      for_columns(row, [&](Column column) {
        piece = piece_of[column];
        columns.push_back(number[column]);
      });
      reduced.pieces[piece].program.add_row(columns, rows_[row].demand);
    }
    interruptible_sort(reduced.pieces, budget_.context(), [](const Piece& a, const Piece& b) {
      return std::pair(a.program.entry_count(), a.origins[0]) <
             std::pair(b.program.entry_count(), b.origins[0]);
    });
    return reduced;
  }

  const CoverProgram& program_;
  Budget& budget_;
  Adjacency rows_of_;
  Vector<std::uint8_t> chosen_;
  Buffer<std::uint8_t> gone_;
  Buffer<std::uint32_t> degrees_;  // in rows that are not gone
  Buffer<std::uint64_t> marks_;
  std::uint64_t mark_ = 0;
  Buffer<Row> rows_;
  Vector<Column> taken_;
  // What has changed since the rules last looked at it.
  Vector<VertexId> row_queue_;
  Vector<Column> column_queue_;
  Buffer<std::uint8_t> column_queued_{program_.column_count()};
};

}  // namespace

Reduced reduce(const CoverProgram& program, Vector<std::uint8_t> chosen, Budget& budget) {
  return Reducer(program, std::move(chosen), budget).run();
}

}  // namespace hccc
