#include "cli/sources/letter_case.hpp"

#include <cwctype>

#include "files/text.hpp"

namespace hccc::cli {
namespace {

wint_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = std::min<std::size_t>(lead < 0xe0   ? 2
                                                   : lead < 0xf0 ? 3
                                                                 : 4,
                                                   text.size());
  wint_t code = lead & (0x7f >> length);
  for (std::size_t i = 1; i < length; ++i) code = code << 6 | (text[i] & 0x3f);
  text.remove_prefix(length);
  return code;
}

void append_character(wint_t code, std::string& text) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((more == 0 ? 0 : 0xff80 >> more) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

char ascii_lower(char c) {
  return static_cast<char>(c + (c >= 'A' && c <= 'Z' ? 'a' - 'A' : 0));
}

}  // namespace

void fold_case(std::string_view text, std::string& folded) {
  if (is_ascii(text) || utf8_locale() == nullptr) {
    folded.assign(text);
    for (char& c : folded) c = ascii_lower(c);
    return;
  }
  folded.clear();
  while (!text.empty()) {
    if ((text[0] & 0x80) == 0) {
      folded += ascii_lower(text[0]);
      text.remove_prefix(1);
    } else {
      // By way of the capital, which joins the two small sigmas.
      const wint_t capital = towupper_l(take_character(text), utf8_locale());
      append_character(towlower_l(capital, utf8_locale()), folded);
    }
  }
}

std::optional<std::pair<std::string, std::string>> find_case_twins(const IdSpace& ids,
                                                                   Context& context) {
  std::string folded;
  std::string other;
  Meter meter(context);
  bool all_folded = true;
  for (VertexId v = 0; v < ids.size() && all_folded; ++v) {
    const std::string id = ids.text(v);
    fold_case(id, folded);
    all_folded = folded == id;
    meter.add(1);
  }
  if (all_folded) return std::nullopt;

  VertexIndex index(context);
  Vector<std::uint64_t> hashes;
  hashes.reserve(ids.size());
  for (VertexId v = 0; v < ids.size(); ++v) {
    fold_case(ids.text(v), folded);
    hashes.push_back(scramble(std::hash<std::string>()(folded) ^ index.seed()));
    const VertexId twin = index.find(hashes[v], [&](VertexId earlier) {
      if (hashes[earlier] != hashes[v]) return false;
      fold_case(ids.text(earlier), other);
      return other == folded;
    });
    if (twin != kNoVertex) return std::pair(ids.text(twin), ids.text(v));
    index.add([&](VertexId earlier) { return hashes[earlier]; });
    meter.add(1);
  }
  return std::nullopt;
}

}  // namespace hccc::cli
