// Ids made of several parts, each of which has been numbered in a space of its own.
#pragma once

#include <vector>

#include "graph/id_tables.hpp"

namespace hccc {

// In the order of the first part, then of the second, and so on. With one part, it is that part's
// space, and holds nothing.
class TupleIds final : public IdSpace {
 public:
  // The parts must outlive it.
  TupleIds(std::vector<const IdSpace*> parts, Context& context)
      : parts_(std::move(parts)), context_(&context), tuples_(context) {}

  // Takes each part's number.
  VertexId intern(std::span<const VertexId> tuple);
  VertexId part(VertexId v, std::size_t which) const;

  VertexId size() const override { return is_single() ? parts_[0]->size() : tuples_.size(); }
  void sort(std::span<VertexId> vertices) const override;
  // The parts, with commas between them.
  std::string text(VertexId v) const override;

 private:
  bool is_single() const { return parts_.size() == 1; }

  std::vector<const IdSpace*> parts_;
  Context* context_;
  StringIds tuples_;
};

}  // namespace hccc
