// The rows found so far for a problem, as a cover program over the vertices that they mention.
#pragma once

#include "cover/proof/cost_scale.hpp"
#include "cover/proof/cover_program.hpp"
#include "graph/id_tables.hpp"

namespace hccc {

class CyclePool {
 public:
  // Takes no more entries than the memory cap leaves room to work on.
  CyclePool(VertexId vertex_count, const CostScale& scale, Context& context);

  // Every cover must hold `demand` of these vertices, none of which may cost nothing. False if the
  // row is known already.
  bool add(std::span<const VertexId> vertices, std::uint32_t demand);
  void keep_rows(std::span<const std::uint8_t> flags, Budget& budget);
  bool is_full() const { return program_.entry_count() >= most_entries_; }

  const CoverProgram& program() const { return program_; }
  VertexId vertex(Column column) const { return vertices_[column]; }
  // The entry of `by_column` for this vertex, or 0 if it has none.
  double value(VertexId v, std::span<const double> by_column) const {
    const Column column = column_plus_one_[v] - 1;
    return column < by_column.size() ? by_column[column] : 0;
  }
  // For each column, whether `vertices` holds its vertex.
  Vector<std::uint8_t> flags(std::span<const VertexId> vertices) const;

 private:
  bool note(std::span<const Column> row, std::uint32_t demand);

  const CostScale* scale_;
  Context* context_;
  CoverProgram program_;
  Buffer<Column> column_plus_one_;
  Vector<VertexId> vertices_;
  std::optional<IntegerIds> fingerprints_;
  Vector<Column> row_;
  std::size_t most_entries_;
};

}  // namespace hccc
