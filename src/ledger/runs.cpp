#include "ledger/runs.hpp"

#include <stdexcept>

namespace hccc {

RunReader::RunReader(TempFile& file, std::uint64_t begin, std::uint64_t end,
                     std::size_t buffer_bytes)
    : file_(&file),
      offset_(begin),
      end_(end),
      buffer_(std::min<std::uint64_t>(buffer_bytes, end - begin)) {}

void RunReader::refill() {
  if (offset_ == end_) throw std::logic_error("a record reaches beyond its run");
  at_ = 0;
  filled_ = std::min<std::uint64_t>(buffer_.size(), end_ - offset_);
  file_->read(offset_, {buffer_.data(), filled_});
  offset_ += filled_;
}

std::string_view RunReader::text(Vector<char>& storage) {
  storage.resize(number());
  for (char& byte : storage) byte = next();
  return {storage.data(), storage.size()};
}

void Runs::put(std::string_view text) {
  put(text.size());
  for (const char byte : text) put_byte(byte);
}

void Runs::flush() {
  if (filled_ > 0) file_->append({buffer_.data(), filled_});
  written_ += std::exchange(filled_, 0);
}

void Runs::end_run() {
  flush();
  if (written_ > bounds_.back()) bounds_.push_back(written_);
}

// Runs grow with the cap, and so does the number that can be open: one pass merges hundreds of
// gigabytes under a cap of 100 MB.
Vector<RunReader> Runs::open_readers() {
  const std::size_t buffer_bytes =
      std::clamp<std::size_t>(memory_available() / 16 / bounds_.size(), 256, std::size_t{1} << 18);
  Vector<RunReader> readers;
  readers.reserve(bounds_.size());
  for (std::size_t run = 1; run < bounds_.size(); ++run) {
    readers.emplace_back(*file_, bounds_[run - 1], bounds_[run], buffer_bytes);
  }
  return readers;
}

}  // namespace hccc
