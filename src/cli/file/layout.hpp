// Finds, from a file's first rows, its delimiter, its header and where its data starts. Where the
// rows allow two readings it throws, and names the flag that settles it.
#pragma once

#include "cli/file/file_options.hpp"
#include "cli/file/raw_input.hpp"

namespace hccc::cli {

struct Layout {
  char delimiter = ',';
  // Lines that hold no data: comments, titles and the header.
  std::uint64_t lines_above = 0;
  // Of those, the ones that a reader might have taken for data.
  std::uint64_t title_lines = 0;
  std::size_t width = 0;
  // As written, and empty if there is none.
  std::vector<std::string> header;
};

Layout find_layout(RawInput& input, const FileOptions& options);

}  // namespace hccc::cli
