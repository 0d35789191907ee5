#include "postgres/ids/numeric_ids.hpp"

#include "postgres/ids/generic_ids.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/numeric.h>
}

namespace hccc::pg {
namespace {

// Only one that is spelt without places, since ids keep their spelling.
std::optional<std::int64_t> whole_numeric(Datum value) {
  const std::optional<Decimal> number = short_numeric(value);
  return number && number->exponent() == 0 ? std::optional(number->coefficient()) : std::nullopt;
}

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
    if (from && to && others_.size() == 0) {
      staged_.push_back(*from);
      staged_.push_back(*to);
    } else {
      for (const Datum id : {source, target}) {
        const varlena* plain = server([&] { return PG_DETOAST_DATUM_PACKED(id); });
        others_.push_back({VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain)});
      }
    }
    return (staged_.size() + others_.size()) * sizeof(std::int64_t) + others_.bytes();
  }
  void hand_over() override {
    if (integers_ && others_.size() > 0) give_up_integers();
    if (!integers_) return generic_->hand_over();
    ready_ = staged_;
    staged_.clear();
  }
  void intern_ready(Vector<VertexId>& ends) override {
    if (!integers_) return generic_->intern_ready(ends);
    ends.resize(ready_.size());
    integers_->intern_all(ready_, ends.data());
  }

  VertexId find(Datum id) const override {
    if (!integers_) return generic_->find(id);
    const std::optional<std::int64_t> number =
        whole_numeric(server([&] { return DirectFunctionCall1(numeric_trim_scale, id); }));
    return number ? integers_->find(*number) : kNoVertex;
  }
  void seal() override {
    if (integers_) integers_->seal();
    generic_->seal();
  }
  Datum datum(VertexId v) const override {
    return integers_ ? as_numeric((*integers_)[v]) : generic_->datum(v);
  }

 private:
  static Datum as_numeric(std::int64_t id) {
    return server([&] { return NumericGetDatum(int64_to_numeric(id)); });
  }
  const IdSpace& ids() const { return integers_ ? *integers_ : generic_->space(); }

  // Interning in the same order keeps every vertex's number. The staged rows follow.
  void give_up_integers() {
    const auto stage_and_free = [&](Datum source, Datum target) {
      generic_->stage(source, target);
      server([&] {
        pfree(DatumGetPointer(source));
        pfree(DatumGetPointer(target));
      });
    };
    for (VertexId v = 0; v < integers_->size(); ++v) {
      stage_and_free(datum(v), datum(v));
      if (v % 4096 == 0 || v + 1 == integers_->size()) generic_->hand_over();
    }
    integers_.reset();
    for (std::size_t i = 0; i < staged_.size(); i += 2) {
      stage_and_free(as_numeric(staged_[i]), as_numeric(staged_[i + 1]));
    }
    for (std::size_t i = 0; i < others_.size(); i += 2) {
      stage_and_free(text_datum(others_[i]), text_datum(others_[i + 1]));
    }
  }

  std::unique_ptr<IdColumn> generic_;
  // The rows from the first with another kind of id on, until they are handed over.
  StringList others_;
  // The backend writes one and a worker the others, so they do not share a cache line.
  alignas(64) Vector<std::int64_t> staged_;
  alignas(64) Vector<std::int64_t> ready_;
  std::optional<IntegerIds> integers_;
};

}  // namespace

std::unique_ptr<IdColumn> make_numeric_id_column(ColumnType type, Context& context) {
  return std::make_unique<NumericColumn>(type, context);
}

}  // namespace hccc::pg
