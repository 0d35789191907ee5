// Sorted runs of records in a temporary file, and their merge. A record is any sequence of numbers
// and texts that its writer and its reader agree on.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "base/context.hpp"

namespace hccc {

// A host's temporary file. All writes come before the first read, on the context's own thread. The
// host sees to it that the file is gone after an error.
class TempFile {
 public:
  virtual ~TempFile() = default;
  virtual void append(std::span<const char> bytes) = 0;
  virtual void read(std::uint64_t offset, std::span<char> into) = 0;
  virtual void close() = 0;
};
using TempFileOpener = std::function<std::unique_ptr<TempFile>()>;

class RunReader {
 public:
  RunReader(TempFile& file, std::uint64_t begin, std::uint64_t end, std::size_t buffer_bytes);

  bool at_end() const { return at_ == filled_ && offset_ == end_; }
  std::uint64_t number() {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      const auto byte = static_cast<std::uint8_t>(next());
      value |= std::uint64_t{byte & 127U} << shift;
      if (byte < 128) return value;
    }
  }
  // Points into `storage`.
  std::string_view text(Vector<char>& storage);

 private:
  char next() {
    if (at_ == filled_) refill();
    return buffer_[at_++];
  }
  void refill();

  TempFile* file_;
  std::uint64_t offset_;
  std::uint64_t end_;
  Buffer<char> buffer_;
  std::size_t at_ = 0;
  std::size_t filled_ = 0;
};

class Runs {
 public:
  explicit Runs(const TempFileOpener& open) : file_(open()) {}

  // Seven bits a byte, so small numbers are short.
  void put(std::uint64_t number) {
    for (; number >= 128; number >>= 7) put_byte(static_cast<char>(number | 128));
    put_byte(static_cast<char>(number));
  }
  void put(std::string_view text);
  void end_run();

  // Visits all records by ascending key, and closes the file. `read_key(reader)` reads the start of
  // a record, and `take(key, reader)` must read the rest.
  template <class ReadKey, class Less, class Take>
  void merge(ReadKey read_key, Less less, Take take) {
    Vector<RunReader> readers = open_readers();
    using Head = std::pair<decltype(read_key(readers[0])), RunReader*>;
    const auto later = [&](const Head& a, const Head& b) { return less(b.first, a.first); };
    Vector<Head> heads;
    for (RunReader& reader : readers) heads.emplace_back(read_key(reader), &reader);
    std::ranges::make_heap(heads, later);
    while (!heads.empty()) {
      std::ranges::pop_heap(heads, later);
      auto& [key, reader] = heads.back();
      bool has_more = true;
      do {
        take(key, *reader);
        has_more = !reader->at_end();
        if (has_more) key = read_key(*reader);
      } while (has_more && !later(heads.back(), heads.front()));
      if (has_more) {
        std::ranges::push_heap(heads, later);
      } else {
        heads.pop_back();
      }
    }
    discard();
  }
  void discard() { file_->close(); }

 private:
  void put_byte(char byte) {
    if (filled_ == buffer_.size()) flush();
    buffer_[filled_++] = byte;
  }
  void flush();
  Vector<RunReader> open_readers();

  std::unique_ptr<TempFile> file_;
  Buffer<char> buffer_ = Buffer<char>(std::size_t{16} << 10);
  std::size_t filled_ = 0;
  std::uint64_t written_ = 0;
  // Where each run starts, and where the last one ends. None is empty.
  Vector<std::uint64_t> bounds_ = Vector<std::uint64_t>(1);
};

}  // namespace hccc
