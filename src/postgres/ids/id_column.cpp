// The fast id columns, for types whose equality is that of their bits or bytes.
#include <cstring>

#include "base/sorting.hpp"
#include "postgres/ids/generic_ids.hpp"
#include "postgres/ids/numeric_ids.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/uuid.h>
#include <utils/varlena.h>
}

namespace hccc::pg {
namespace {

template <class Integer>
class IntegerColumn final : public IdColumn {
 public:
  IntegerColumn(ColumnType type, Context& context) : IdColumn(type), ids_(context) {}

  const IdSpace& space() const override { return ids_; }
  std::size_t stage(Datum source, Datum target) override {
    staged_.push_back(value(source));
    staged_.push_back(value(target));
    return staged_.size() * sizeof(std::int64_t);
  }
  std::size_t stage_all(std::span<const Datum> ends) override {
    const auto added = staged_.insert(staged_.end(), ends.begin(), ends.end());
    if (sizeof(Integer) < sizeof(Datum)) std::transform(added, staged_.end(), added, value);
    return staged_.size() * sizeof(std::int64_t);
  }
  void hand_over() override {
    ready_ = staged_;
    staged_.clear();
  }
  void intern_ready(Vector<VertexId>& ends) override {
    ends.resize(ready_.size());
    ids_.intern_all(ready_, ends.data());
  }
  VertexId find(Datum id) const override { return ids_.find(value(id)); }
  // Not through find(), which would cut the number to the column's width.
  VertexId find_text(const char* id) const override {
    return ids_.find(DatumGetInt64(id_from_text(id, INT8OID, -1)));
  }
  void seal() override { ids_.seal(); }
  Datum datum(VertexId v) const override { return static_cast<Datum>(ids_[v]); }
  void prefetch(VertexId v) const override { [[maybe_unused]] const volatile auto id = ids_[v]; }

 private:
  static std::int64_t value(Datum id) { return static_cast<Integer>(id); }

  // The backend writes one and a worker the others, so they do not share a cache line.
  alignas(64) Vector<std::int64_t> staged_;
  alignas(64) Vector<std::int64_t> ready_;
  IntegerIds ids_;
};

class BytesColumn final : public IdColumn, public IdSpace {
 public:
  BytesColumn(ColumnType type, Context& context)
      : IdColumn(type), context_(&context), to_text_(type.type), ids_(context) {}

  const IdSpace& space() const override { return *this; }
  VertexId size() const override { return ids_.size(); }
  void sort(std::span<VertexId> vertices) const override { ids_.sort(vertices); }
  std::string text(VertexId v) const override { return to_text_(datum(v)); }

  std::size_t stage(Datum source, Datum target) override {
    staged_.push_back(bytes(source));
    staged_.push_back(bytes(target));
    return staged_.bytes() + staged_.size() * sizeof(std::size_t);
  }
  void hand_over() override {
    ready_.assign(staged_);
    staged_.clear();
  }
  void intern_ready(Vector<VertexId>& ends) override {
    ends.resize(ready_.size());
    ids_.intern_all(ready_, ends.data());
  }
  VertexId find(Datum id) const override { return ids_.find(bytes(id)); }
  void seal() override { ids_.seal(); }

  Datum datum(VertexId v) const override {
    const std::string_view id = ids_[v];
    if (type().type != UUIDOID) return text_datum(id);
    return server(
        [&] { return PointerGetDatum(std::memcpy(palloc(UUID_LEN), id.data(), UUID_LEN)); });
  }

  void prefetch(VertexId v) const override { __builtin_prefetch(ids_[v].data()); }

  void sort_for_output(std::span<VertexId> vertices) const override {
    ids_.sort(vertices);
    if (type().collation == InvalidOid) return;
    const auto less = [&](VertexId a, VertexId b) {
      context_->poll();
      return server([&] {
        return varstr_cmp(ids_[a].data(), static_cast<int>(ids_[a].size()), ids_[b].data(),
                          static_cast<int>(ids_[b].size()), type().collation) < 0;
      });
    };
    constexpr std::size_t kBatch = 64;
    for (std::size_t first = 0; first < vertices.size(); first += kBatch) {
      const std::span batch =
          vertices.subspan(first, std::min(kBatch + 1, vertices.size() - first));
      for (const VertexId v : batch) prefetch(v);
      if (!std::ranges::is_sorted(batch, less)) return safe_sort(vertices, less);
    }
  }

 private:
  std::string_view bytes(Datum id) const {
    if (type().type == UUIDOID) return {DatumGetPointer(id), UUID_LEN};
    auto* value = reinterpret_cast<varlena*>(DatumGetPointer(id));
    if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value)) [[unlikely]] {
      value = server([&] { return pg_detoast_datum_packed(value); });
    }
    const std::string_view content(VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value));
    return type().type == BPCHAROID ? content.substr(0, content.find_last_not_of(' ') + 1)
                                    : content;
  }

  Context* context_;
  TextCast to_text_;
  alignas(64) StringList staged_;
  alignas(64) StringList ready_;
  StringIds ids_;
};

}  // namespace

std::size_t IdColumn::stage_all(std::span<const Datum> ends) {
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < ends.size(); i += 2) bytes = stage(ends[i], ends[i + 1]);
  return bytes;
}

VertexId IdColumn::find_text(const char* id) const {
  return find(id_from_text(id, type_.type, -1));
}

std::unique_ptr<IdColumn> make_id_column(ColumnType type, Context& context) {
  static_assert(sizeof(Datum) == 8, "hccc needs a 64-bit server");
  switch (type.type) {
    case INT2OID:
      return std::make_unique<IntegerColumn<int16>>(type, context);
    case INT4OID:
      return std::make_unique<IntegerColumn<int32>>(type, context);
    case INT8OID:
      return std::make_unique<IntegerColumn<int64>>(type, context);
    case NUMERICOID:
      return make_numeric_id_column(type, context);
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
      if (!server([&] { return get_collation_isdeterministic(type.collation); })) break;
      [[fallthrough]];
    case UUIDOID:
    case BYTEAOID:
      return std::make_unique<BytesColumn>(type, context);
    default:
      break;
  }
  return make_generic_id_column(type, context);
}

IdLookup::IdLookup(const IdColumn& ids, Oid given_type)
    : ids_(&ids),
      same_type_(server([&] { return getBaseType(given_type); }) == ids.type().type),
      to_text_(given_type) {}

}  // namespace hccc::pg
