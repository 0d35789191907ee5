// Takes the ends of one scan's rows to the intake, in batches. On long scans a worker numbers one
// batch while the backend reads on.
#pragma once

#include "api/intake.hpp"
#include "postgres/ids/id_column.hpp"
#include "postgres/input/row_stream.hpp"

namespace hccc::pg {

class EdgeFeed {
 public:
  EdgeFeed(IdColumn& ids, Intake& intake, Context& context)
      : ids_(&ids), intake_(&intake), context_(&context) {}
  ~EdgeFeed() { context_->team().abandon(); }

  // Where the scan may leave rows that are edges and nothing else. Null if the ids do not allow it.
  HeldEnds* held() {
    return server([&] { return get_typbyval(ids_->type().type); }) ? &held_ : nullptr;
  }

  // Comes first for each row that is not held, whether or not it gives an edge.
  void count_row() {
    stage_held();
    if (++rows_ < next_report_) return;
    // A slow source can take many seconds to fill a batch.
    const bool is_under_way = rows_ >= HeldEnds::kMostRows;
    next_report_ = rows_ + (is_under_way ? HeldEnds::kMostRows : 1);
    held_.room = is_under_way ? held_.ends.size() : 0;
    context_->set_progress(rows_);
    context_->serve_host();
  }
  void add(Datum source, Datum target) {
    if (ids_->stage(source, target) >= kBatchBytes) send();
  }
  void finish() {
    stage_held();
    send();
    drain();
    intake_->settle(ids_->space().size());
  }

 private:
  // Small enough to stay in cache, and large enough that handing it to a worker costs little.
  static constexpr std::size_t kBatchBytes = std::size_t{128} << 10;

  void stage_held() {
    if (held_.count == 0) return;
    rows_ += held_.count / 2;
    const std::span ends = std::span(held_.ends).first(std::exchange(held_.count, 0));
    if (ids_->stage_all(ends) >= kBatchBytes) send();
  }
  void send() {
    drain();
    intake_->compact_if_due(ids_->space().size());
    ids_->hand_over();
    const auto job = [this](unsigned /*worker*/) {
      ids_->intern_ready(ends_);
      intake_->add_ends(ends_);
    };
    if (context_->lanes_for(8 * rows_) > 1) {
      context_->team().start(1, job);
    } else {
      job(0);
    }
  }
  void drain() {
    context_->team().wait([this] { context_->serve_host(); });
  }

  IdColumn* ids_;
  Intake* intake_;
  Context* context_;
  // A worker writes this and the backend the rest, so they do not share a cache line.
  alignas(64) Vector<VertexId> ends_;
  alignas(64) std::uint64_t rows_ = 0;
  std::uint64_t next_report_ = 0;
  HeldEnds held_;
};

}  // namespace hccc::pg
