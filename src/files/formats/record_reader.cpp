#include "files/formats/record_reader.hpp"

#include "files/text.hpp"

namespace hccc::inline files {

RecordReader::RecordReader(const TextSource& source) : input_(source.bytes), stream_(source) {
  split_at(kWholeLines, false);
}

void RecordReader::split_at(char delimiter, bool forgiving) {
  delimiter_ = delimiter;
  forgiving_ = forgiving;
  ends_field_ = {};
  ends_field_['\t'] = delimiter == kBlanks;
  ends_field_['\n'] = ends_field_['\r'] = ends_field_[static_cast<unsigned char>(delimiter)] = true;
}

Error RecordReader::too_long() const {
  return input_.fault(next_line_, kRowTooLong,
                      "Check that this is a text file, and that no quote is left open.");
}

void RecordReader::refill() {
  buffer_.pop_back();
  buffer_.erase(0, start_);
  start_ = 0;
  if (buffer_.size() > kMaxLineBytes + 1) throw too_long();
  try {
    const std::string_view piece = stream_.next();
    ended_ = piece.empty();
    buffer_.append(piece).push_back('\n');
  } catch (const Damage& damage) {
    throw input_.fault(next_line_, damage.message, damage.hint);
  }
}

const char* RecordReader::skip_padding(const char* at) const {
  while (*at == ' ' || (*at == '\t' && delimiter_ != '\t')) ++at;
  return at;
}

const char* RecordReader::parse_plain(const char* at, Field& field) const {
  const char* first = at;
  while (!ends_field_[static_cast<unsigned char>(*at)]) ++at;
  field = {{first, at}, false};
  return at;
}

// Stops at the end of the buffer if the field may go on beyond it.
const char* RecordReader::parse_quoted(const char* at, Field& field) {
  const char* const end = &buffer_.back();
  const char* close = at + 1;
  std::uint64_t breaks = 0;
  for (; close < end && (*close != '"' || close[1] == '"'); close += *close == '"' ? 2 : 1) {
    breaks += *close == '\n' || (*close == '\r' && close[1] != '\n') ? 1 : 0;
  }
  if (close == end && !ended_) return end;
  if (close < end) {
    const char* after = delimiter_ == kBlanks ? close + 1 : skip_padding(close + 1);
    if (ends_field_[static_cast<unsigned char>(*after)]) {
      field = {{at + 1, close}, true};
      quoted_breaks_ += breaks;
      return after;
    }
  }
  if (forgiving_) return parse_plain(at, field);
  throw input_.fault(
      next_line_, close == end ? "a quote is never closed" : "text follows a closing quote",
      "Write a quote inside a quoted field twice, as in \"5\"\" disk\", or check --delimiter.");
}

void RecordReader::tidy(Field& field) {
  std::string_view& text = field.text;
  if (text.empty()) return;
  if (!field.quoted) {
    const auto is_visible = [](char c) { return static_cast<signed char>(c) > ' '; };
    if (!is_visible(text.front()) || !is_visible(text.back())) text = trimmed(text);
  } else if (text.find('"') != std::string_view::npos) {
    char* const first = buffer_.data() + (text.data() - buffer_.data());
    char* to = first;
    for (std::size_t i = 0; i < text.size(); ++i) {
      *to = text[i];
      i += *to++ == '"' ? 1 : 0;
    }
    text = {first, to};
  }
  // ="007" is how some exports keep a spreadsheet from reading an id as a number.
  if (text.size() > 2 && text[0] == '=' && text[1] == '"' && text.find('"', 2) == text.size() - 1) {
    field = {text.substr(2, text.size() - 3), true};
  }
}

// False if the buffer holds only a part of the record. Changes no byte until it is whole.
bool RecordReader::parse() {
  const char* const first = buffer_.data() + start_;
  const char* const end = &buffer_.back();
  const char* at = first;
  count_ = 0;
  quoted_breaks_ = 0;
  for (;; ++at) {
    at = skip_padding(at);
    if (delimiter_ == kBlanks && (*at == '\n' || *at == '\r')) break;
    if (count_ == kMaxColumns) {
      throw input_.fault(next_line_, kRowTooWide, "Export fewer columns, or check --delimiter.");
    }
    Field& field = fields_[count_++];
    at = *at == '"' && delimiter_ != kWholeLines ? parse_quoted(at, field) : parse_plain(at, field);
    if (*at == '\n' || *at == '\r') break;
  }
  // A carriage return may be the first half of a line end.
  if (!ended_ && (at == end || (*at == '\r' && at + 1 == end))) return false;
  if (static_cast<std::size_t>(at - first) > kMaxLineBytes) throw too_long();
  if (*at == '\r' && at[1] == '\n') ++at;
  start_ = std::min(at + 1, end) - buffer_.data();
  line_ = next_line_;
  next_line_ += 1 + quoted_breaks_;
  for (Field& field : fields()) tidy(field);
  return true;
}

bool RecordReader::next() {
  while (!ended_ || start_ + 1 < buffer_.size()) {
    if (parse()) return true;
    refill();
  }
  return false;
}

}  // namespace hccc::inline files
