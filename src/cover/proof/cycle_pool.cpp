#include "cover/proof/cycle_pool.hpp"

namespace hccc {
namespace {

// An entry is copied by reductions, and each array may hold twice its size while it grows.
constexpr std::size_t kBytesPerEntry = 256;
// Beyond this, growing an array would delay a cancel.
constexpr std::size_t kMostEntries = std::size_t{1} << 24;

}  // namespace

CyclePool::CyclePool(VertexId vertex_count, const CostScale& scale, Context& context)
    : scale_(&scale),
      context_(&context),
      column_plus_one_(vertex_count),
      fingerprints_(std::in_place, context),
      most_entries_(std::min(memory_available() / kBytesPerEntry, kMostEntries)) {}

bool CyclePool::note(std::span<const Column> row, std::uint32_t demand) {
  std::uint64_t fingerprint = demand;
  for (const Column column : row) fingerprint += scramble(std::uint64_t{column} + 1);
  const VertexId known = fingerprints_->size();
  return fingerprints_->intern(static_cast<std::int64_t>(fingerprint)) == known;
}

bool CyclePool::add(std::span<const VertexId> vertices, std::uint32_t demand) {
  row_.clear();
  for (const VertexId v : vertices) {
    if (column_plus_one_[v] == 0) {
      const double cost = scale_->units(v);
      if (std::isinf(cost)) continue;
      column_plus_one_[v] = program_.add_column(cost) + 1;
      vertices_.push_back(v);
    }
    row_.push_back(column_plus_one_[v] - 1);
  }
  if (!note(row_, demand)) return false;
  program_.add_row(row_, demand);
  return true;
}

void CyclePool::keep_rows(std::span<const std::uint8_t> flags, Budget& budget) {
  program_.keep_rows(flags, budget);
  fingerprints_.emplace(*context_);
  for (std::size_t row = 0; row < program_.row_count(); ++row) {
    note(program_.row(row), program_.demand(row));
    budget.spend(program_.row(row).size() + 8);
  }
}

Vector<std::uint8_t> CyclePool::flags(std::span<const VertexId> vertices) const {
  Vector<std::uint8_t> result(program_.column_count());
  for (const VertexId v : vertices) {
    if (column_plus_one_[v] != 0) result[column_plus_one_[v] - 1] = 1;
  }
  return result;
}

}  // namespace hccc
