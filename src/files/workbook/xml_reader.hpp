// Reads XML a piece at a time, with limits on what it holds. Names come without their prefix.
#pragma once

#include <exception>

#include "files/bytes/byte_source.hpp"

struct XML_ParserStruct;

namespace hccc {
inline namespace files {

inline constexpr const char* kSaveAgain = "Save the workbook again, or save the sheet as CSV.";

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  // Empty if it is absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

class XmlReader {
 public:
  using OnStart = std::function<void(std::string_view name, XmlAttributes attributes)>;
  // `text` is what came since the last tag.
  using OnEnd = std::function<void(std::string_view name, std::string_view text)>;

  XmlReader(const ByteSource& source, OnStart on_start, OnEnd on_end = {});
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;

  // Calls the handlers for one more piece. False if there was none. Throws Damage.
  bool read_piece();
  void read_all();

 private:
  template <class Step>
  static void guarded(void* context, Step step);

  ByteStream bytes_;
  OnStart on_start_;
  OnEnd on_end_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t bytes_without_tag_ = 0;
  bool ended_ = false;
  std::exception_ptr thrown_;
};

}  // namespace files
}  // namespace hccc
