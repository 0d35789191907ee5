#include "files/workbook/xml_reader.hpp"

#include <expat.h>

#include <cstdlib>

#include "files/records/records.hpp"

namespace hccc {
inline namespace files {
namespace {

// expat keeps every distinct name that it meets, and has no limit of its own.
constexpr std::size_t kMaxParserBytes = std::size_t{16} << 20;

thread_local std::size_t parser_bytes = 0;

// Each block starts with its size.
void* resize_block(void* block, std::size_t size) {
  auto* start = block != nullptr ? static_cast<std::max_align_t*>(block) - 1 : nullptr;
  const std::size_t before = start != nullptr ? *reinterpret_cast<std::size_t*>(start) : 0;
  if (size > kMaxParserBytes || parser_bytes - before + size > kMaxParserBytes) return nullptr;
  auto* moved = static_cast<std::max_align_t*>(std::realloc(start, sizeof *start + size));
  if (moved == nullptr) return nullptr;
  *reinterpret_cast<std::size_t*>(moved) = size;
  parser_bytes += size - before;
  return moved + 1;
}

void free_block(void* block) {
  if (block == nullptr) return;
  auto* start = static_cast<std::max_align_t*>(block) - 1;
  parser_bytes -= *reinterpret_cast<std::size_t*>(start);
  std::free(start);
}

constexpr XML_Memory_Handling_Suite kCappedMemory = {
    [](std::size_t size) { return resize_block(nullptr, size); }, resize_block, free_block};

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == name && !std::string_view(pair[0]).starts_with("xmlns"))
      return pair[1];
  }
  return {};
}

// No exception may pass through the library.
template <class Step>
void XmlReader::guarded(void* context, Step step) {
  XmlReader& self = *static_cast<XmlReader*>(context);
  if (self.thrown_) return;
  try {
    step(self);
  } catch (...) {
    self.thrown_ = std::current_exception();
    XML_StopParser(self.parser_.get(), XML_FALSE);
  }
}

XmlReader::XmlReader(const ByteSource& source, OnStart on_start, OnEnd on_end)
    : bytes_(source.open()),
      on_start_(std::move(on_start)),
      on_end_(std::move(on_end)),
      parser_(XML_ParserCreate_MM(nullptr, &kCappedMemory, nullptr), XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(
      parser_.get(), [](void* context, const char* name, const char** pairs) {
        guarded(context, [&](XmlReader& self) {
          if (++self.depth_ > kMaxNesting) {
            throw Damage{"the workbook's XML nests deeper than the limit of 64", kSaveAgain};
          }
          self.bytes_without_tag_ = 0;
          self.text_.clear();
          self.on_start_(without_prefix(name), XmlAttributes(pairs));
        });
      });
  XML_SetEndElementHandler(parser_.get(), [](void* context, const char* name) {
    guarded(context, [&](XmlReader& self) {
      --self.depth_;
      if (self.on_end_) self.on_end_(without_prefix(name), self.text_);
      self.text_.clear();
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* context, const char* text, int length) {
    guarded(context, [&](XmlReader& self) { self.text_.append(text, length); });
  });
  // Without one there are no entities, which could expand without bound or name other files.
  XML_SetStartDoctypeDeclHandler(
      parser_.get(), [](void* context, const char*, const char*, const char*, int) {
        guarded(context, [](XmlReader&) {
          throw Damage{"the workbook's XML declares a document type", kSaveAgain};
        });
      });
}

bool XmlReader::read_piece() {
  if (ended_) return false;
  XML_Status status = XML_STATUS_ERROR;
  if (char* piece = static_cast<char*>(XML_GetBuffer(parser_.get(), kPieceBytes))) {
    const std::size_t got = bytes_(piece, kPieceBytes);
    ended_ = got == 0;
    bytes_without_tag_ += got;
    status = XML_ParseBuffer(parser_.get(), static_cast<int>(got), ended_ ? 1 : 0);
  }
  if (thrown_) std::rethrow_exception(thrown_);
  if (status != XML_STATUS_OK) {
    throw Damage{std::string("the workbook's XML cannot be read (") +
                     XML_ErrorString(XML_GetErrorCode(parser_.get())) + ")",
                 kSaveAgain};
  }
  if (bytes_without_tag_ > kMaxLineBytes) {
    throw Damage{"a cell or a tag is longer than the limit of 1 MiB", kSaveAgain};
  }
  return true;
}

void XmlReader::read_all() {
  while (read_piece()) {
  }
}

}  // namespace files
}  // namespace hccc
