// The memory budget. Everything that grows with the input lives in a Vector or a Buffer, which are
// counted before they are allocated. The count is process-wide, so a call nested in another's query
// shares the outer call's cap.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace hccc {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

inline constexpr std::size_t kNoMemoryLimit = std::numeric_limits<std::size_t>::max();

// The bytes that several processes hold together, in memory that they share. Each counts in whole
// shares, and only once it holds more than one. So a small call never touches the total, and is
// never refused because of it.
using MemoryTotal = std::atomic<std::size_t>;
static_assert(MemoryTotal::is_always_lock_free);
inline constexpr std::size_t kShareBytes = std::size_t{1} << 20;

// Moves what this process holds into that total, or out of any. No other thread may be running.
void count_memory_in(MemoryTotal* total);

// Caps counted memory while it lives, and lets it grow only while the total is within its limit.
// That limit is a whole number of shares. Scopes nest.
class MemoryScope {
 public:
  explicit MemoryScope(std::size_t limit_bytes, std::size_t total_limit_bytes = kNoMemoryLimit);
  ~MemoryScope();
  MemoryScope(const MemoryScope&) = delete;
  MemoryScope& operator=(const MemoryScope&) = delete;

  std::size_t peak_bytes() const;

 private:
  std::size_t baseline_;
  std::size_t outer_total_limit_;
  std::size_t outer_limit_;
  std::size_t outer_peak_;
};

// Counts memory that someone else allocates, such as the server or a library.
class MemoryCharge {
 public:
  MemoryCharge() = default;
  ~MemoryCharge();
  MemoryCharge(const MemoryCharge&) = delete;
  MemoryCharge& operator=(const MemoryCharge&) = delete;

  void set(std::size_t bytes);

 private:
  std::size_t bytes_ = 0;
};

// Bytes that can still be allocated under the current cap. What other processes hold plays no
// part, since results may depend on this.
std::size_t memory_available();

// Makes the n-th large allocation or thread start from now on fail. 0 disarms it.
void inject_fault(int nth);
bool fault_is_due();

void* allocate_bytes(std::size_t bytes, bool zeroed);
void* reallocate_bytes(void* block, std::size_t old_bytes, std::size_t new_bytes);
void release_bytes(void* block, std::size_t bytes) noexcept;

template <class T>
struct Allocator {
  using value_type = T;
  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>& /*other*/) {}
  // NOLINTBEGIN(bugprone-sizeof-expression): T may well be a pointer.
  T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_bytes(count * sizeof(T), false));
  }
  void deallocate(T* block, std::size_t count) noexcept { release_bytes(block, count * sizeof(T)); }
  // NOLINTEND(bugprone-sizeof-expression)
  friend bool operator==(const Allocator& /*a*/, const Allocator& /*b*/) { return true; }
};

template <class T>
using Vector = std::vector<T, Allocator<T>>;

// An array that starts as zero bytes. Unlike a Vector, a large one is created and resized without
// touching or copying its pages, so neither step delays a cancel or needs twice the memory.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer.
  static constexpr std::size_t kElementBytes = sizeof(T);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size)
      : data_(static_cast<T*>(allocate_bytes(size * kElementBytes, true))), size_(size) {}
  ~Buffer() { release_bytes(data_, size_ * kElementBytes); }
  Buffer(Buffer&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer taken(std::move(other));
    std::swap(data_, taken.data_);
    std::swap(size_, taken.size_);
    return *this;
  }

  // Keeps the elements that fit. Added elements have no particular value.
  void resize(std::size_t size) {
    data_ = static_cast<T*>(reallocate_bytes(data_, size_ * kElementBytes, size * kElementBytes));
    size_ = size;
  }
  // Makes room for `size` elements, with a margin that keeps repeated growth linear.
  void grow_to(std::size_t size) {
    if (size <= size_) return;
    // Small blocks are copied, so they double. Large ones are remapped, in whole huge pages.
    const std::size_t page = kHugePage / kElementBytes;
    resize(size < page / 4 ? 2 * size + 16 : (size + size / 32) / page * page + page);
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

// Starts to bring `address` into the cache. GCC takes a function that only calls its builtin for one
// without effect, and drops the calls to it. The empty statement is an effect that it must keep.
inline void start_loading(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

}  // namespace hccc
