#include "cli/server/row_spool.hpp"

#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "cli/server/copy_text.hpp"
#include "files/raw_input.hpp"

namespace hccc::cli {
namespace {

void require_spool(bool works) {
  if (works) return;
  throw Error(kIoError, std::string("cannot keep a copy of the rows: ") + std::strerror(errno),
              "Set TMPDIR to a folder with room for it.");
}

}  // namespace

RowSpool::RowSpool() {
  const char* folder = std::getenv("TMPDIR");
  std::string path = std::string(folder != nullptr ? folder : "/tmp") + "/hccc-XXXXXX";
  const int descriptor = mkstemp(path.data());
  require_spool(descriptor >= 0);
  unlink(path.c_str());
  file_.reset(fdopen(descriptor, "w+"));
  require_spool(file_ != nullptr);
}

// Each row is its length, and then a line as COPY writes it.
void RowSpool::keep(Values values) {
  line_.clear();
  append_copy_line(values, line_);
  const std::size_t length = line_.size();
  require_spool(std::fwrite(&length, sizeof length, 1, file_.get()) == 1 &&
                std::fwrite(line_.data(), length, 1, file_.get()) == 1);
}

void RowSpool::replay(std::span<const std::uint64_t> rows,
                      const std::function<void(Values)>& on_row) {
  require_spool(std::fseek(file_.get(), 0, SEEK_SET) == 0);
  std::vector<std::string_view> values;
  std::uint64_t next = 0;
  for (const std::uint64_t row : rows) {
    for (; next <= row; ++next) {
      std::size_t length = 0;
      require_spool(std::fread(&length, sizeof length, 1, file_.get()) == 1);
      line_.resize(length);
      require_spool(std::fread(line_.data(), length, 1, file_.get()) == 1);
    }
    split_copy_line(line_, values);
    on_row(values);
  }
}

}  // namespace hccc::cli
