#include "files/bytes/code_page.hpp"

#include <uchardet.h>

#include <algorithm>
#include <memory>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kEvidenceBytes = std::size_t{16} << 10;
constexpr std::size_t kLittleEvidenceBytes = 200;
constexpr const char* kCentralCodePage = "windows-1250";

// uchardet's statistics are those of prose, and on lists of names it often ends up with these.
constexpr std::string_view kUnlikelyLatin[] = {
    "mac-centraleurope", "ibm852",      "iso-8859-3", "iso-8859-4",
    "iso-8859-10",       "iso-8859-15", "viscii"};

// uchardet names the smallest character set that fits. Exports use Windows' larger ones.
constexpr std::pair<std::string_view, const char*> kSupersets[] = {
    {"iso-8859-1", kWesternCodePage},
    {"iso-8859-9", "windows-1254"},
    {"iso-8859-13", "windows-1257"},
    {"iso-8859-16", kCentralCodePage},
    {"shift_jis", "cp932"},
    {"euc-kr", "cp949"},
    {"uhc", "cp949"},
    {"tis-620", "cp874"}};

// Whether windows-1252 has a letter or an everyday sign there.
bool suits_western(char c) {
  constexpr std::string_view kSigns =
      "\x80\x85\x8a\x8c\x8e\x91\x92\x93\x94\x96\x97\x99\x9a\xa0\xa3\xa7\xa9\xaa\xab\xae\xb0\xb4\xb7"
      "\xba\xbb";
  return !is_beyond_ascii(c) || static_cast<unsigned char>(c) >= 0xc0 ||
         kSigns.find(c) != std::string_view::npos;
}

// In a code page, a run of high bytes is seldom well-formed by chance.
bool is_mostly_utf8(std::string_view bytes) {
  std::size_t valid = 0;
  std::size_t invalid = 0;
  while (!bytes.empty()) {
    take_while(bytes, [](char c) { return !is_beyond_ascii(c); });
    const std::string_view run = take_while(bytes, is_beyond_ascii);
    if (!run.empty()) ++(is_valid_text(run) ? valid : invalid);
  }
  return valid * 8 >= invalid;
}

// The fields with a high byte, since numbers and codes would drown them.
std::string telling_text(std::string_view bytes) {
  std::string text;
  while (!bytes.empty() && text.size() < kEvidenceBytes) {
    const std::size_t length = std::min(bytes.find_first_of(",;\t\"\r\n"), bytes.size());
    const std::string_view field = bytes.substr(0, std::min(length, kEvidenceBytes));
    if (!is_ascii(field)) text.append(field).push_back(' ');
    bytes.remove_prefix(std::min(length + 1, bytes.size()));
  }
  return text;
}

}  // namespace

std::optional<std::string> guess_code_page(std::string_view bytes) {
  if (is_mostly_utf8(bytes) || bytes.find('\0') != std::string_view::npos) return std::nullopt;
  const std::string text = telling_text(bytes);
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  if (uchardet_handle_data(detector.get(), text.data(), text.size()) != 0) throw std::bad_alloc();
  uchardet_data_end(detector.get());
  const std::string name = lower_case(uchardet_get_charset(detector.get()));
  if (name.empty() || name.starts_with("utf")) return kWesternCodePage;
  if (std::ranges::count(kUnlikelyLatin, name) > 0 ||
      (name == "iso-8859-13" && text.size() < kLittleEvidenceBytes)) {
    const std::size_t misfits = text.size() - std::ranges::count_if(text, suits_western);
    const std::size_t high = std::ranges::count_if(text, is_beyond_ascii);
    return misfits * 20 <= high ? kWesternCodePage : kCentralCodePage;
  }
  for (const auto& [found, superset] : kSupersets) {
    if (name == found) return superset;
  }
  return name;
}

}  // namespace files
}  // namespace hccc
