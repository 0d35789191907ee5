#include <bit>
#include <cstring>
#include <optional>
#include <set>

#include "postgres/ids/id_column.hpp"
#include "postgres/ids/id_sort.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <utils/datum.h>
#include <utils/fmgroids.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

// Only the backend may call the type's functions, and they are slow. So ids are staged as their
// images, which are the bytes of their values. Equal ids may have several images, as 1.0 and 1.00
// do, and the type's functions see each image only once.
class GenericColumn final : public IdColumn, public IdSpace {
 public:
  GenericColumn(ColumnType type, Context& context)
      : IdColumn(type), context_(&context), to_text_(type.type), index_(context) {
    server([&] {
      entry_ = lookup_type_cache(
          type.type, TYPECACHE_EQ_OPR_FINFO | TYPECACHE_HASH_PROC_FINFO | TYPECACHE_CMP_PROC_FINFO);
      store_ = AllocSetContextCreate(CurrentMemoryContext, "hccc ids", ALLOCSET_START_SMALL_SIZES);
      scratch_ =
          AllocSetContextCreate(CurrentMemoryContext, "hccc comparison", ALLOCSET_SMALL_SIZES);
    });
    is_row_ = type.type == RECORDOID || entry_->typtype == TYPTYPE_COMPOSITE;
    images_.emplace(context);
    if (entry_->hash_proc != InvalidOid) hash_function_ = &entry_->hash_proc_finfo;
  }

  const IdSpace& space() const override { return *this; }
  VertexId size() const override { return static_cast<VertexId>(ids_.size()); }
  Datum datum(VertexId v) const override { return ids_[v]; }
  std::string text(VertexId v) const override { return to_text_(ids_[v]); }

  std::size_t stage(Datum source, Datum target) override {
    stage_image(source);
    stage_image(target);
    return staged_.bytes() + staged_.size() * sizeof(std::size_t);
  }
  void hand_over() override {
    // A type may spell one id in endless ways, which must not fill the memory.
    if (vertex_of_image_.size() > 4 * ids_.size() + 4096) {
      images_.emplace(*context_);
      vertex_of_image_.clear();
    }
    ready_.resize(staged_.size());
    images_->intern_all(staged_, ready_.data());
    staged_.clear();
    while (vertex_of_image_.size() < images_->size()) {
      vertex_of_image_.push_back(intern(from_image((*images_)[vertex_of_image_.size()])));
      service_interrupts();
    }
    for (VertexId& end : ready_) end = vertex_of_image_[end];
  }
  void intern_ready(Vector<VertexId>& ends) override { ends = ready_; }

  VertexId find(Datum id) const override {
    if (ids_.empty()) return kNoVertex;
    const Datum plain = detoast(id);
    return find(plain, hash(plain));
  }
  VertexId find_text(const char* id) const override {
    if (ids_.empty()) return kNoVertex;
    if (type().type != RECORDOID) return IdColumn::find_text(id);
    // Text becomes a row of the kind that the edges have.
    const ColumnType kind = row_type(ids_[0]);
    return find(id_from_text(id, kind.type, kind.modifier));
  }
  void seal() override {
    index_.discard();
    images_.reset();
    vertex_of_image_ = {};
  }

  void sort(std::span<VertexId> vertices) const override { sort(vertices, FieldOrder::kBytes); }
  void sort_for_output(std::span<VertexId> vertices) const override {
    sort(vertices, FieldOrder::kCollated);
  }

 private:
  void sort(std::span<VertexId> vertices, FieldOrder order) const {
    const bool ordered = entry_->cmp_proc != InvalidOid;
    const std::size_t mean_bytes = stored_bytes_ / (ids_.size() + 1);
    if (ordered && sort_ids(vertices, ids_, type(), order, mean_bytes)) return;
    safe_sort(vertices, [&](VertexId a, VertexId b) {
      context_->poll();
      return ordered ? less(ids_[a], ids_[b]) : image(ids_[a]) < image(ids_[b]);
    });
  }

  // For types that have an order but no hash, such as money.
  struct Key {
    Datum id;
  };
  struct ByValue {
    using is_transparent = void;
    const GenericColumn* column;
    Datum id(VertexId v) const { return column->ids_[v]; }
    static Datum id(Key key) { return key.id; }
    bool operator()(auto a, auto b) const { return column->less(id(a), id(b)); }
  };

  // Frees what the function allocates, which over a whole sort could be a lot.
  Datum call(FmgrInfo* function, Datum a, Datum b) const {
    return server([&] {
      MemoryContext outer = MemoryContextSwitchTo(scratch_);
      const Datum result = function->fn_nargs == 1
                               ? FunctionCall1Coll(function, type().collation, a)
                               : FunctionCall2Coll(function, type().collation, a, b);
      MemoryContextSwitchTo(outer);
      MemoryContextReset(scratch_);
      return result;
    });
  }
  bool less(Datum a, Datum b) const {
    return DatumGetInt32(call(&entry_->cmp_proc_finfo, a, b)) < 0;
  }
  std::uint32_t hash(Datum id) const {
    return hash_function_ != nullptr ? DatumGetUInt32(call(hash_function_, id, 0)) : 0;
  }
  std::uint64_t spread(std::uint32_t id_hash) const { return scramble(id_hash ^ index_.seed()); }

  Datum detoast(Datum id) const {
    if (entry_->typlen != -1) return id;
    return server([&] { return PointerGetDatum(PG_DETOAST_DATUM(id)); });
  }
  std::string_view pointed_to(Datum id) const {
    return {DatumGetPointer(id), datumGetSize(id, false, entry_->typlen)};
  }
  std::string_view image(const Datum& id) const {
    if (entry_->typbyval) return {reinterpret_cast<const char*>(&id), sizeof id};
    return pointed_to(id);
  }
  // What is compared to choose between equal ids. A row's header says where it came from.
  std::string_view spelling(const Datum& id) const {
    return image(id).substr(is_row_ ? reinterpret_cast<HeapTupleHeader>(DatumGetPointer(id))->t_hoff
                                    : 0);
  }
  Datum keep(Datum id) {
    if (entry_->typbyval) return id;
    const std::string_view bytes = pointed_to(id);
    charge_.set(stored_bytes_ += std::bit_ceil(bytes.size()) + 16);
    return server([&] {
      void* copy = MemoryContextAlloc(store_, bytes.size());
      return PointerGetDatum(std::memcpy(copy, bytes.data(), bytes.size()));
    });
  }

  VertexId find(Datum id, std::uint32_t id_hash) const {
    if (hash_function_ == nullptr) {
      const auto found = ordered_.find(Key{id});
      return found != ordered_.end() ? *found : kNoVertex;
    }
    return index_.find(spread(id_hash), [&](VertexId v) {
      return hashes_[v] == id_hash && DatumGetBool(call(&entry_->eq_opr_finfo, ids_[v], id));
    });
  }

  // The catalog cannot say whether a row of no declared type can be hashed, but its fields can.
  void hash_rows_of(ColumnType kind) {
    server([&] {
      TupleDesc row = lookup_rowtype_tupdesc_copy(kind.type, kind.modifier);
      for (int i = 0; i < row->natts; ++i) {
        const FormData_pg_attribute* field = TupleDescAttr(row, i);
        if (field->attisdropped) continue;
        if (lookup_type_cache(field->atttypid, TYPECACHE_HASH_PROC)->hash_proc == InvalidOid)
          return;
      }
      fmgr_info_cxt(F_HASH_RECORD, &row_hash_, store_);
      hash_function_ = &row_hash_;
    });
  }
  // Rows whose fields differ in type hash apart, and would pass for different ids in silence.
  void check_row_kind(Datum id) {
    const ColumnType kind = row_type(id);
    if (!row_kinds_.insert({kind.type, kind.modifier}).second) return;
    if (ids_.empty()) {
      hash_rows_of(kind);
    } else {
      require_same_fields(row_type(ids_[0]), kind);
    }
  }

  // A value of variable length is staged without its length. A row keeps its header, which the
  // server checks.
  void stage_image(Datum id) { staged_.push_back(entry_->typlen == -1 ? bytes_of(id) : image(id)); }
  // Lasts until the next call.
  Datum from_image(std::string_view bytes) {
    const std::size_t header = entry_->typlen == -1 ? VARHDRSZ : 0;
    aligned_.grow_to((header + bytes.size()) / sizeof(Datum) + 1);
    char* const value = reinterpret_cast<char*>(aligned_.data());
    bytes.copy(value + header, bytes.size());
    if (header != 0) SET_VARSIZE(value, header + bytes.size());
    return entry_->typbyval ? aligned_[0] : PointerGetDatum(value);
  }

  VertexId intern(Datum id) {
    if (type().type == RECORDOID) check_row_kind(id);
    const std::uint32_t id_hash = hash(id);
    const VertexId known = find(id, id_hash);
    if (known != kNoVertex) {
      // Equal ids may be spelt differently, as 1.0 and 1.00 are. The row order must not decide.
      if (spelling(id) < spelling(ids_[known])) ids_[known] = keep(id);
      return known;
    }
    ids_.push_back(keep(id));
    hashes_.push_back(id_hash);
    if (hash_function_ != nullptr)
      return index_.add([&](VertexId v) { return spread(hashes_[v]); });
    check_vertex_count(size() - 1);
    ordered_.insert(size() - 1);
    return size() - 1;
  }

  Context* context_;
  TextCast to_text_;
  TypeCacheEntry* entry_ = nullptr;
  FmgrInfo* hash_function_ = nullptr;
  FmgrInfo row_hash_{};
  MemoryContext store_ = nullptr;
  MemoryContext scratch_ = nullptr;
  MemoryCharge charge_;
  std::size_t stored_bytes_ = 0;
  Vector<Datum> ids_;
  Vector<std::uint32_t> hashes_;
  VertexIndex index_;
  std::set<VertexId, ByValue, Allocator<VertexId>> ordered_{ByValue{this}};
  std::set<std::pair<Oid, int32>> row_kinds_;
  bool is_row_ = false;
  StringList staged_;
  std::optional<StringIds> images_;
  Vector<VertexId> vertex_of_image_;
  Buffer<Datum> aligned_;
  Vector<VertexId> ready_;
};

}  // namespace

std::unique_ptr<IdColumn> make_generic_id_column(ColumnType type, Context& context) {
  return std::make_unique<GenericColumn>(type, context);
}

}  // namespace hccc::pg
