// Frees what the server allocates in a loop, round by round.
#pragma once

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

class ScratchMemory {
 public:
  ScratchMemory()
      : memory_(server([] {
          return AllocSetContextCreate(CurrentMemoryContext, "hccc scratch",
                                       ALLOCSET_DEFAULT_SIZES);
        })) {}

  template <class Body>
  void run(Body body) {
    // An exception ends the whole call, and the server then restores its own context.
    MemoryContext outer = MemoryContextSwitchTo(memory_);
    body();
    MemoryContextSwitchTo(outer);
    if (!memory_->isReset) MemoryContextReset(memory_);
  }

 private:
  MemoryContext memory_;
};

}  // namespace hccc::pg
