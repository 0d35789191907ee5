// The fast id columns, for types whose equality is that of their bits or bytes.
#include <cstring>

#include "api/staged_ids.hpp"
#include "postgres/ids/id_column.hpp"
#include "postgres/ids/id_sort.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/numeric.h>
#include <utils/uuid.h>
#include <utils/varlena.h>
}

namespace hccc::pg {
namespace {

template <class Integer>
class IntegerColumn final : public IdColumn {
 public:
  IntegerColumn(ColumnType type, Context& context) : IdColumn(type), ids_(context) {}

  const IdSpace& space() const override { return ids_.table(); }
  std::size_t stage(Datum source, Datum target) override {
    return ids_.stage(value(source), value(target));
  }
  std::size_t stage_all(std::span<const Datum> ends) override {
    Vector<std::int64_t>& staged = ids_.staged();
    const auto added = staged.insert(staged.end(), ends.begin(), ends.end());
    if (sizeof(Integer) < sizeof(Datum)) std::transform(added, staged.end(), added, value);
    return ids_.staged_bytes();
  }
  void hand_over() override { ids_.hand_over(); }
  void intern_ready(Vector<VertexId>& ends) override { ids_.intern_ready(ends); }
  VertexId find(Datum id) const override { return ids_.table().find(value(id)); }
  // Not through find(), which would cut the number to the column's width.
  VertexId find_text(const char* id) const override {
    return ids_.table().find(DatumGetInt64(id_from_text(id, INT8OID, -1)));
  }
  void seal() override { ids_.table().seal(); }
  Datum datum(VertexId v) const override { return static_cast<Datum>(ids_.table()[v]); }
  void prefetch(VertexId v) const override {
    [[maybe_unused]] const volatile auto id = ids_.table()[v];
  }

 private:
  static std::int64_t value(Datum id) { return static_cast<Integer>(id); }

  StagedIntegers ids_;
};

class BytesColumn final : public IdColumn, public IdSpace {
 public:
  BytesColumn(ColumnType type, Context& context)
      : IdColumn(type), context_(&context), to_text_(type.type), ids_(context) {}

  const IdSpace& space() const override { return *this; }
  VertexId size() const override { return ids_.table().size(); }
  void sort(std::span<VertexId> vertices) const override { ids_.table().sort(vertices); }
  std::string text(VertexId v) const override { return to_text_(datum(v)); }

  std::size_t stage(Datum source, Datum target) override {
    return ids_.stage(bytes(source), bytes(target));
  }
  void hand_over() override { ids_.hand_over(); }
  void intern_ready(Vector<VertexId>& ends) override { ids_.intern_ready(ends); }
  VertexId find(Datum id) const override { return ids_.table().find(bytes(id)); }
  void seal() override { ids_.table().seal(); }

  Datum datum(VertexId v) const override {
    const std::string_view id = ids_.table()[v];
    if (type().type != UUIDOID) return text_datum(id);
    return server(
        [&] { return PointerGetDatum(std::memcpy(palloc(UUID_LEN), id.data(), UUID_LEN)); });
  }

  void prefetch(VertexId v) const override { start_loading(ids_.table()[v].data()); }

  void sort_for_output(std::span<VertexId> vertices) const override {
    ids_.table().sort(vertices);
    if (type().collation == InvalidOid) return;
    const auto less = [&](VertexId a, VertexId b) {
      context_->poll();
      const std::string_view first = ids_.table()[a];
      const std::string_view second = ids_.table()[b];
      return server([&] {
        return varstr_cmp(first.data(), static_cast<int>(first.size()), second.data(),
                          static_cast<int>(second.size()), type().collation) < 0;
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
    const std::string_view content = bytes_of(id);
    return type().type == BPCHAROID ? content.substr(0, content.find_last_not_of(' ') + 1)
                                    : content;
  }

  Context* context_;
  TextCast to_text_;
  StagedStrings ids_;
};

// Only one that is spelt without places, since ids keep their spelling.
std::optional<std::int64_t> whole_numeric(Datum value) {
  const std::optional<Decimal> number = short_numeric(value);
  return number && number->exponent() == 0 ? std::optional(number->coefficient()) : std::nullopt;
}

// Most ids of type numeric are whole numbers, and are kept as integers for as long as all are.
class NumericColumn final : public IdColumn, public IdSpace {
 public:
  NumericColumn(ColumnType type, Context& context)
      : IdColumn(type),
        generic_(make_generic_id_column(type, context)),
        integers_(std::in_place, context) {}

  const IdSpace& space() const override { return *this; }
  VertexId size() const override { return ids().size(); }
  void sort(std::span<VertexId> vertices) const override { ids().sort(vertices); }
  std::string text(VertexId v) const override { return ids().text(v); }

  std::size_t stage(Datum source, Datum target) override {
    if (!integers_) return generic_->stage(source, target);
    const std::optional<std::int64_t> from = whole_numeric(source);
    const std::optional<std::int64_t> to = whole_numeric(target);
    if (from && to && others_.size() == 0) return integers_->stage(*from, *to);
    for (const Datum id : {source, target}) others_.push_back(bytes_of(id));
    return integers_->staged_bytes() + others_.size() * sizeof(std::size_t) + others_.bytes();
  }
  void hand_over() override {
    if (integers_ && others_.size() > 0) give_up_integers();
    integers_ ? integers_->hand_over() : generic_->hand_over();
  }
  void intern_ready(Vector<VertexId>& ends) override {
    integers_ ? integers_->intern_ready(ends) : generic_->intern_ready(ends);
  }

  VertexId find(Datum id) const override {
    if (!integers_) return generic_->find(id);
    const std::optional<std::int64_t> number =
        whole_numeric(server([&] { return DirectFunctionCall1(numeric_trim_scale, id); }));
    return number ? integers_->table().find(*number) : kNoVertex;
  }
  void seal() override {
    if (integers_) integers_->table().seal();
    generic_->seal();
  }
  Datum datum(VertexId v) const override {
    return integers_ ? as_numeric(integers_->table()[v]) : generic_->datum(v);
  }

 private:
  static Datum as_numeric(std::int64_t id) {
    return server([&] { return NumericGetDatum(int64_to_numeric(id)); });
  }
  const IdSpace& ids() const { return integers_ ? integers_->table() : generic_->space(); }

  // Interning in the same order keeps every vertex's number. The staged rows follow.
  void give_up_integers() {
    const auto stage_and_free = [&](Datum source, Datum target) {
      generic_->stage(source, target);
      server([&] {
        pfree(DatumGetPointer(source));
        pfree(DatumGetPointer(target));
      });
    };
    for (VertexId v = 0; v < integers_->table().size(); ++v) {
      stage_and_free(datum(v), datum(v));
      if (v % 4096 == 0 || v + 1 == integers_->table().size()) generic_->hand_over();
    }
    const Vector<std::int64_t> staged = std::move(integers_->staged());
    integers_.reset();
    for (std::size_t i = 0; i < staged.size(); i += 2) {
      stage_and_free(as_numeric(staged[i]), as_numeric(staged[i + 1]));
    }
    for (std::size_t i = 0; i < others_.size(); i += 2) {
      stage_and_free(text_datum(others_[i]), text_datum(others_[i + 1]));
    }
  }

  std::unique_ptr<IdColumn> generic_;
  // The rows from the first with another kind of id on, until they are handed over.
  StringList others_;
  std::optional<StagedIntegers> integers_;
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
      return std::make_unique<NumericColumn>(type, context);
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
