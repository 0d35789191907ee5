#include "files/records/record_reader.hpp"

#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::array<bool, 256> kMattersInQuotes = [] {
  std::array<bool, 256> matters{};
  for (const unsigned char c : {'"', '\\', '\t', '\n', '\r'}) matters[c] = true;
  return matters;
}();

}  // namespace

RecordReader::RecordReader(const TextSource& source, bool verbatim)
    : input_(source.bytes), notify_(source.notify), stream_(source), verbatim_(verbatim) {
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
    throw input_.fault(next_line_, damage);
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

RecordReader::Closing RecordReader::find_closing(const char* at, Quoting quoting) const {
  const char* const end = &buffer_.back();
  Closing closing;
  for (++at;; ++at) {
    while (!kMattersInQuotes[static_cast<unsigned char>(*at)]) ++at;
    if (at == end || (*at == '"' && at[1] != '"')) break;
    if (*at == '"') {
      ++at;
    } else if (*at == '\\' && (at[1] == '"' || at[1] == '\\')) {
      closing.has_backslash = closing.has_backslash || at[1] == '"';
      if (quoting == Quoting::kBackslash || at[1] == '\\') ++at;
    } else if (*at != '\\') {
      if (quoting == Quoting::kBare) return {at};
      closing.breaks += *at == '\n' || (*at == '\r' && at[1] != '\n') ? 1 : 0;
    }
  }
  closing.quote = at;
  if (at == end) return closing;
  const char* after = delimiter_ == kBlanks ? at + 1 : skip_padding(at + 1);
  if (ends_field_[static_cast<unsigned char>(*after)]) closing.after = after;
  return closing;
}

// Whether it depends on text that is not in the buffer yet, and that a row has room for.
bool RecordReader::may_close_later(const Closing& closing) const {
  const char* const end = &buffer_.back();
  return !ended_ && (closing.after == end ||
                     (closing.quote == end && buffer_.size() - start_ <= kMaxLineBytes + 2));
}

void RecordReader::switch_to(Quoting quoting, const char* message) {
  quoting_ = quoting;
  may_be_backslash_ = may_be_bare_ = false;
  if (!forgiving_ && notify_)
    notify_({.kind = notice_kind::kFormOfFile,
             .message = message,
             .place = place_name(input_.name(), next_line_)});
}

// Stops at the end of the buffer if the field may go on beyond it.
const char* RecordReader::parse_quoted(const char* at, Field& field) {
  const char* const end = &buffer_.back();
  Closing closing = find_closing(at, quoting_);
  if (may_close_later(closing)) return end;
  if (closing.after == nullptr && closing.has_backslash && may_be_backslash_) {
    const Closing escaped = find_closing(at, Quoting::kBackslash);
    if (may_close_later(escaped)) return end;
    if (escaped.after != nullptr) {
      switch_to(Quoting::kBackslash, "took a quote after a backslash for text");
      closing = escaped;
    }
  }
  if (closing.after != nullptr) {
    field = {{at + 1, closing.quote}, true};
    quoted_breaks_ += closing.breaks;
    if (closing.has_backslash) may_be_backslash_ = false;
    if (may_be_bare_ && delimiter_ == '\t') {
      may_be_bare_ = closing.breaks == 0 && field.text.find('\t') == std::string_view::npos;
    }
    return closing.after;
  }
  if (may_be_bare_ && delimiter_ == '\t') {
    // The quotes of a title say nothing about those of the table.
    if (!forgiving_) switch_to(Quoting::kBare, "took quotes that do not enclose a field for text");
    return parse_plain(at, field);
  }
  if (quoting_ == Quoting::kBare) return parse_plain(at, field);
  if (closing.quote == end && !ended_) throw too_long();
  if (forgiving_) return parse_plain(at, field);
  throw input_.fault(
      next_line_, closing.quote == end ? "a quote is never closed" : "text follows a closing quote",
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
      const bool escapes =
          quoting_ == Quoting::kBackslash && text[i] == '\\' && i + 1 < text.size();
      if (escapes && text[i + 1] == '\\') {
        *to++ = text[i++];
      } else if (text[i] == '"' || (escapes && text[i + 1] == '"')) {
        ++i;
      }
      *to++ = text[i];
    }
    text = {first, to};
  }
  // ="007" is how some exports keep a spreadsheet from reading an id as a number.
  if (text.size() > 2 && text[0] == '=' && text[1] == '"' && text.find('"', 2) == text.size() - 1 &&
      !verbatim_) {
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
      throw TooManyFields(
          input_.fault(next_line_, kRowTooWide, "Export fewer columns, or check --delimiter."));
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

}  // namespace files
}  // namespace hccc
