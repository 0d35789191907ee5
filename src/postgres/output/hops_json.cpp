// A container is a header, one entry for each child, and the children's bytes. An object has its
// names first, then its values. Numbers and containers start at a multiple of four, and the padding
// before them counts into their length.
#include <cstring>

#include "postgres/output/hops_json.hpp"

extern "C" {
#include <utils/jsonb.h>
#include <utils/numeric.h>
}

namespace hccc::pg {
namespace {

constexpr std::size_t kWord = sizeof(JEntry);

void put_word(char* container, std::size_t index, std::size_t word) {
  const auto value = static_cast<uint32>(word);
  std::memcpy(container + index * kWord, &value, kWord);
}

// An entry holds its child's length, or now and then the child's end, to speed up random access.
inline void put_entry(char* container, std::size_t child, JEntry type, std::size_t start,
                      std::size_t end) {
  put_word(container, 1 + child,
           type | (child % JB_OFFSET_STRIDE == 0 ? end | JENTRY_HAS_OFF : end - start));
}

[[noreturn]] void refuse_long_hops() {
  throw Error(sqlstate::kProgramLimit, "a cycle's hops are too large for a jsonb value",
              "Lower k, or use shorter ids.");
}

}  // namespace

JsonScalar json_scalar(std::string_view text, bool is_number) {
  return server([&]() -> JsonScalar {
    char* copy = pnstrdup(text.data(), text.size());
    if (is_number) {
      Numeric number = DatumGetNumeric(DirectFunctionCall3(
          numeric_in, CStringGetDatum(copy), ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
      if (!numeric_is_nan(number) && !numeric_is_inf(number)) {
        return {JsonScalar::kNumber, {reinterpret_cast<char*>(number), VARSIZE(number)}};
      }
    }
    return {JsonScalar::kString, {copy, text.size()}};
  });
}

HopsJson::HopsJson(std::vector<std::string_view> names)
    : field_count_(names.size()), prefix_((1 + 2 * field_count_) * kWord, '\0') {
  put_word(prefix_.data(), 0, field_count_ | JB_FOBJECT);
  std::size_t end = 0;
  for (std::size_t i = 0; i < field_count_; ++i) {
    put_entry(prefix_.data(), i, JENTRY_ISSTRING, end, end + names[i].size());
    end += names[i].size();
    prefix_ += names[i];
  }
}

inline char* HopsJson::extend(std::size_t bytes) {
  if (size_ + bytes > JENTRY_OFFLENMASK) refuse_long_hops();
  bytes_.grow_to(size_ + bytes);
  return bytes_.data() + size_;
}

void HopsJson::begin(std::size_t hop_count) {
  size_ = added_ = 0;
  data_start_ = VARHDRSZ + (1 + hop_count) * kWord;
  put_word(extend(data_start_) + VARHDRSZ, 0, hop_count | JB_FARRAY);
  size_ = data_start_;
}

void HopsJson::add(std::span<const JsonScalar> values) {
  static constexpr JEntry kTypes[] = {JENTRY_ISNULL, JENTRY_ISSTRING, JENTRY_ISNUMERIC};
  const std::size_t count = values.size();
  std::size_t value_bytes = 0;
  for (const JsonScalar& value : values) value_bytes += value.bytes.size();
  // Zeroes the padding before the object. Each later word of padding is zeroed the same way.
  put_word(extend((2 + count) * kWord + prefix_.size() + value_bytes), 0, 0);
  char* const array = bytes_.data();
  char* const object = array + INTALIGN(size_);
  const std::size_t header = (1 + 2 * count) * kWord;
  char* const data = object + header;
  std::size_t end = prefix_.size() - header;
  prefix_.copy(object, prefix_.size());
  std::size_t child = count;
  for (const JsonScalar& value : values) {
    const std::size_t start = end;
    put_word(data + start, 0, 0);
    const std::size_t place = value.kind == JsonScalar::kNumber ? INTALIGN(start) : start;
    end = place + value.bytes.size();
    put_entry(object, child++, kTypes[value.kind], start, end);
    value.bytes.copy(data + place, value.bytes.size());
  }
  const std::size_t start = std::exchange(size_, data + end - array);
  put_entry(array + VARHDRSZ, added_++, JENTRY_ISCONTAINER, start - data_start_,
            size_ - data_start_);
}

Datum HopsJson::finish() {
  SET_VARSIZE(bytes_.data(), size_);
  return PointerGetDatum(bytes_.data());
}

}  // namespace hccc::pg
