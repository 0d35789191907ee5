#include "base/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <string>

#include "base/error.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

// From this size on a block is its own mapping, so freeing it returns it to the system at once.
constexpr std::size_t kMappedBytes = std::size_t{1} << 20;
constexpr std::size_t kLargeBytes = std::size_t{64} << 10;

std::atomic<std::size_t> used_bytes{0};
std::atomic<std::size_t> highest_bytes{0};
std::atomic<std::size_t> cap_bytes{kNoMemoryLimit};
std::atomic<std::size_t> total_cap_bytes{kNoMemoryLimit};
std::atomic<MemoryTotal*> shared_total{nullptr};
std::atomic<int> fault_countdown{0};

std::string size_text(std::size_t bytes) {
  const bool small = bytes < (std::size_t{10} << 20);
  const std::size_t unit = small ? 1024 : 1024 * 1024;
  return std::to_string((bytes + unit - 1) / unit) + (small ? " kB" : " MB");
}

// This process's part of the total. Each change of used_bytes changes the total by the difference
// in this, so the two agree in whatever order the threads come.
std::size_t share_of(std::size_t used) {
  return used <= kShareBytes ? 0 : (used + kShareBytes - 1) / kShareBytes * kShareBytes;
}

[[noreturn]] void refuse_over_cap(std::size_t need, std::size_t cap) {
  const std::string setting = cap < total_cap_bytes ? term::max_memory() : "hccc.max_total_memory";
  throw OverMemoryCap("the graph needs at least " + size_text(need) + " of memory, but " + setting +
                          " is " + size_text(cap),
                      "Raise " + setting + ", or " + term::fewer_edges() + ".");
}

// Its error is no OverMemoryCap. A call that then made do with less could give another result,
// only because of what other processes hold.
void take_share(std::size_t used, std::size_t need) {
  const std::size_t more = share_of(need) - share_of(used);
  if (more == 0) return;
  MemoryTotal* total = shared_total;
  const std::size_t cap = total_cap_bytes;
  if (total == nullptr) {
    if (cap == kNoMemoryLimit) return;
    throw Error(
        sqlstate::kOutOfMemory, "no shared memory is left to keep to hccc.max_total_memory",
        "Restart the server. If its lock table overflowed, raise max_locks_per_transaction.");
  }
  std::size_t held = *total;
  while (held + more <= cap) {
    if (total->compare_exchange_weak(held, held + more)) return;
  }
  throw Error(
      sqlstate::kOutOfMemory,
      "the running calls need more memory than hccc.max_total_memory, which is " + size_text(cap),
      "Try again when fewer calls run, or raise hccc.max_total_memory.",
      "This call needs at least " + size_text(need) + ", and all calls hold " + size_text(held) +
          ".");
}

void return_share(std::size_t used, std::size_t left) {
  const std::size_t less = share_of(used) - share_of(left);
  MemoryTotal* total = shared_total.load(std::memory_order_relaxed);
  if (less > 0 && total != nullptr) *total -= less;
}

void discharge(std::size_t bytes) {
  const std::size_t used = used_bytes.fetch_sub(bytes, std::memory_order_relaxed);
  return_share(used, used - bytes);
}

void charge(std::size_t bytes) {
  const std::size_t cap = cap_bytes.load(std::memory_order_relaxed);
  std::size_t need = 0;
  for (;;) {
    const std::size_t used = used_bytes.load(std::memory_order_relaxed);
    need = used + bytes;
    if (need > cap) refuse_over_cap(need, cap);
    take_share(used, need);
    std::size_t expected = used;
    if (used_bytes.compare_exchange_weak(expected, need, std::memory_order_relaxed)) break;
    return_share(need, used);
  }
  std::size_t highest = highest_bytes.load(std::memory_order_relaxed);
  while (need > highest && !highest_bytes.compare_exchange_weak(highest, need)) {
  }
}

[[noreturn]] void refuse(std::size_t bytes) {
  discharge(bytes);
  throw Error(sqlstate::kOutOfMemory, "out of memory",
              "Free memory on the machine, or " + term::fewer_edges() + ".",
              "The system refused a request for " + size_text(bytes) + ".");
}

std::size_t whole_pages(std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return (bytes + page - 1) / page * page;
}

// What a block really takes. Filling up a huge page that is half used saves hundreds of page
// faults.
std::size_t footprint(std::size_t bytes) {
  if (bytes < kMappedBytes) return bytes;
  const std::size_t tail = bytes % kHugePage;
  return tail >= kHugePage / 2 ? bytes - tail + kHugePage : whole_pages(bytes);
}

// Starts on a huge page boundary: graph work is random access, and bound by TLB misses otherwise.
void* map_block(std::size_t length) {
  void* raw =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (raw == MAP_FAILED) return nullptr;
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(raw) % kHugePage;
  char* block = static_cast<char*>(raw) + lead;
  if (lead > 0) munmap(raw, lead);
  munmap(block + length, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(block, length, MADV_HUGEPAGE);
#endif
  return block;
}

// ThreadSanitizer does not follow mremap, and would report races on addresses that moved.
#if defined(MREMAP_FIXED) && !defined(__SANITIZE_THREAD__)
#define HCCC_CAN_REMAP
void* grow_mapping(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  charge(new_bytes - old_bytes);
  void* place = fault_is_due() ? nullptr : map_block(new_bytes);
  if (place == nullptr) refuse(new_bytes - old_bytes);
  if (mremap(block, old_bytes, new_bytes, MREMAP_MAYMOVE | MREMAP_FIXED, place) == MAP_FAILED) {
    munmap(place, new_bytes);
    refuse(new_bytes - old_bytes);
  }
  return place;
}
#endif

}  // namespace

MemoryScope::MemoryScope(std::size_t limit_bytes, std::size_t total_limit_bytes)
    : baseline_(used_bytes),
      outer_total_limit_(total_cap_bytes.exchange(total_limit_bytes)),
      outer_limit_(cap_bytes.exchange(std::min(limit_bytes, total_cap_bytes.load()))),
      outer_peak_(highest_bytes.exchange(baseline_)) {}

MemoryScope::~MemoryScope() {
  cap_bytes = outer_limit_;
  total_cap_bytes = outer_total_limit_;
  highest_bytes = std::max(outer_peak_, highest_bytes.load());
}

std::size_t MemoryScope::peak_bytes() const {
  return highest_bytes - baseline_;
}

void count_memory_in(MemoryTotal* total) {
  return_share(used_bytes, 0);
  shared_total = total;
  if (total != nullptr) *total += share_of(used_bytes);
}

MemoryCharge::~MemoryCharge() {
  discharge(bytes_);
}

void MemoryCharge::set(std::size_t bytes) {
  if (bytes > bytes_) {
    charge(bytes - bytes_);
  } else {
    discharge(bytes_ - bytes);
  }
  bytes_ = bytes;
}

std::size_t memory_available() {
  const std::size_t cap = cap_bytes;
  return cap - std::min(cap, used_bytes.load());
}

void inject_fault(int nth) {
  fault_countdown = nth;
}

bool fault_is_due() {
  return fault_countdown.load(std::memory_order_relaxed) > 0 && fault_countdown.fetch_sub(1) == 1;
}

void* allocate_bytes(std::size_t bytes, bool zeroed) {
  if (bytes == 0) return nullptr;
  bytes = footprint(bytes);
  charge(bytes);
  if (bytes >= kLargeBytes && fault_is_due()) refuse(bytes);
  void* block = nullptr;
  if (bytes >= kMappedBytes) {
    block = map_block(bytes);
  } else {
    block = zeroed ? std::calloc(1, bytes) : std::malloc(bytes);
  }
  if (block == nullptr) refuse(bytes);
  return block;
}

void* reallocate_bytes(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  if (old_bytes >= kMappedBytes && new_bytes >= kMappedBytes) {
    const std::size_t held = footprint(old_bytes);
    const std::size_t kept = footprint(new_bytes);
    if (kept <= held) {
      if (kept < held) munmap(static_cast<char*>(block) + kept, held - kept);
      discharge(held - kept);
      return block;
    }
#ifdef HCCC_CAN_REMAP
    return grow_mapping(block, held, kept);
#endif
  }
  void* moved = allocate_bytes(new_bytes, false);
  if (moved != nullptr && block != nullptr) {
    std::memcpy(moved, block, std::min(old_bytes, new_bytes));
  }
  release_bytes(block, old_bytes);
  return moved;
}

void release_bytes(void* block, std::size_t bytes) noexcept {
  if (block == nullptr) return;
  bytes = footprint(bytes);
  if (bytes >= kMappedBytes) {
    munmap(block, bytes);
  } else {
    std::free(block);
  }
  discharge(bytes);
}

}  // namespace hccc
