#include "postgres/input/lone_ids.hpp"

#include "postgres/server/scratch_memory.hpp"

namespace hccc::pg {

bool LoneIds::move_to(IdColumn& ids) {
  constexpr VertexId kBatch = 256;
  ScratchMemory scratch;
  const VertexId count = ids_->space().size();
  for (VertexId first = 0; first < count; first += kBatch) {
    scratch.run([&] {
      for (VertexId v = first; v < std::min(count, first + kBatch); ++v) {
        const Datum id = ids_->datum(v);
        ids.stage(id, id);
      }
      ids.intern_staged(unused_ends_);
    });
    context_->poll();
  }
  return count > 0;
}

}  // namespace hccc::pg
