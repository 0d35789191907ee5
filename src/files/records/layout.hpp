// Finds, from a file's first rows, its delimiter, its header and where its data starts. Where the
// rows allow two readings it throws, and names the flag that settles it.
#pragma once

#include "files/bytes/text_stream.hpp"
#include "files/records/file_options.hpp"
#include "files/records/records.hpp"

namespace hccc {
inline namespace files {

// Starts a pass at the first line.
using OpenRecords = std::function<std::unique_ptr<Records>()>;

struct Layout {
  char delimiter = ',';
  // Lines that hold no data: comments, titles and the header.
  std::uint64_t lines_above = 0;
  // Of those, the ones that a reader might have taken for data.
  std::uint64_t title_lines = 0;
  std::size_t width = 0;
  // As written, and empty if there is none.
  std::vector<std::string> header;
  // It names the ends of an edge, or the columns that the user asked for.
  bool header_is_known = false;
  // Columns that have all their text in quotes, as R writes them, so that a bare NA is no text.
  std::vector<bool> quotes_its_text;
  // The format has no comments and no headers between its rows.
  bool rows_only = false;
  // The format has cells, so what stands beside the table shifts no value.
  bool has_cells = false;
  bool says_undirected = false;
  // The columns "source" and "target" are the ends, and a row without a target is a vertex.
  bool is_graph = false;
  // A graph that lists for each name what that depends on.
  bool is_map = false;
  // The letters of the lines above a frame, which each of its pages may repeat.
  std::vector<std::string> page_titles;
  // Columns that hold a JSON array in some row.
  std::vector<bool> has_arrays;
};

// Whether the fields name the ends of an edge, or the columns that the user asked for.
bool is_known_header(const std::vector<std::string>& fields, const FileOptions& options);

Layout find_text_layout(const ByteSource& input, const OpenRecords& open,
                        const FileOptions& options);
// For rows that come in cells.
Layout find_cell_layout(const ByteSource& input, const OpenRecords& open,
                        const FileOptions& options);

}  // namespace files
}  // namespace hccc
