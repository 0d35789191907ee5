#include "postgres/input/temp_file.hpp"

#include "postgres/server/crossings.hpp"

extern "C" {
#include <storage/buffile.h>
}

namespace hccc::pg {
namespace {

class ServerFile final : public TempFile {
 public:
  explicit ServerFile(MemoryContext memory)
      : file_(server([&] {
          MemoryContext outer = MemoryContextSwitchTo(memory);
          BufFile* file = BufFileCreateTemp(false);
          MemoryContextSwitchTo(outer);
          return file;
        })) {}

  void append(std::span<const char> bytes) override {
    server([&] { BufFileWrite(file_, const_cast<char*>(bytes.data()), bytes.size()); });
  }
  void read(std::uint64_t offset, std::span<char> into) override {
    server([&] {
      if (BufFileSeek(file_, 0, static_cast<off_t>(offset), SEEK_SET) != 0 ||
          BufFileRead(file_, into.data(), into.size()) != into.size()) {
        ereport(ERROR, errcode(ERRCODE_IO_ERROR), errmsg("could not read from a temporary file"));
      }
    });
  }
  void close() override {
    server([&] { BufFileClose(file_); });
  }

 private:
  BufFile* file_;
};

}  // namespace

TempFileOpener temp_file_opener() {
  return [memory = CurrentMemoryContext] { return std::make_unique<ServerFile>(memory); };
}

}  // namespace hccc::pg
