#include "evidence/ring_queue.hpp"

#include <array>

namespace hccc {
namespace {

// A queue of chunks between one writer and one reader. A chunk holds, for each ring, its numbers
// of vertices and of rows, and then those.
class RingQueue {
 public:
  explicit RingQueue(Context& context) : context_(&context) {}

  void push(const Ring& ring) {
    draft_.grow_to(drafted_ + 2 + ring.vertices.size() + ring.rows.size());
    std::uint32_t* word = draft_.data() + drafted_;
    *word++ = static_cast<std::uint32_t>(ring.vertices.size());
    *word++ = static_cast<std::uint32_t>(ring.rows.size());
    for (const VertexId v : ring.vertices) *word++ = v;
    for (const RowNumber row : ring.rows) *word++ = row;
    drafted_ = word - draft_.data();
    if (drafted_ >= kChunkWords) send();
  }
  // An empty chunk ends the queue.
  void close() {
    if (drafted_ > 0) send();
    send();
  }

  void read_all(const RingReceiver& receive) {
    Ring ring;
    for (;; ++read_) {
      wait_until([&] { return read_ < written_; });
      const Vector<std::uint32_t>& chunk = chunks_[read_ % kChunks];
      if (chunk.empty()) return;
      for (const std::uint32_t* word = chunk.data(); word != chunk.data() + chunk.size();) {
        ring.vertices.resize(*word++);
        ring.rows.resize(*word++);
        for (VertexId& v : ring.vertices) v = *word++;
        for (RowNumber& row : ring.rows) row = *word++;
        receive(ring);
      }
    }
  }

 private:
  static constexpr std::size_t kChunks = 16;
  static constexpr std::size_t kChunkWords = 1 << 12;

  void send() {
    wait_until([&] { return written_ - read_ < kChunks; });
    chunks_[written_ % kChunks].assign(draft_.data(), draft_.data() + std::exchange(drafted_, 0));
    ++written_;
  }

  // Naps instead of being woken, which would cost the busier thread a system call for each chunk.
  template <class Ready>
  void wait_until(Ready ready) {
    for (int nap = 20; context_->poll(), !ready(); nap = std::min(2 * nap, 1000)) {
      std::this_thread::sleep_for(std::chrono::microseconds(nap));
    }
  }

  Context* context_;
  std::array<Vector<std::uint32_t>, kChunks> chunks_;
  alignas(64) std::atomic<std::uint64_t> written_{0};
  alignas(64) std::atomic<std::uint64_t> read_{0};
  alignas(64) Buffer<std::uint32_t> draft_;
  std::size_t drafted_ = 0;
};

}  // namespace

void pipe_rings(unsigned lanes, Context& context,
                const std::function<void(const RingReceiver&)>& produce,
                const RingReceiver& receive) {
  if (lanes <= 1) return produce(receive);
  RingQueue queue(context);
  context.side_by_side([&] { queue.read_all(receive); },
                       [&] {
                         produce([&](const Ring& ring) { queue.push(ring); });
                         queue.close();
                       });
}

}  // namespace hccc
