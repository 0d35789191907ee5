// Lets a worker find rings while the calling thread hands them to the host.
#pragma once

#include <functional>

#include "base/context.hpp"
#include "evidence/results.hpp"

namespace hccc {

using RingReceiver = std::function<void(const Ring&)>;

// Does the same as produce(receive). With more than one lane `produce` runs on a worker, where it
// must not call the host or use threads, and stays a bounded number of rings ahead.
void pipe_rings(unsigned lanes, Context& context,
                const std::function<void(const RingReceiver&)>& produce,
                const RingReceiver& receive);

}  // namespace hccc
