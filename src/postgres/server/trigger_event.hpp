#pragma once

#include "postgres/server/crossings.hpp"

extern "C" {
#include <commands/event_trigger.h>
}

namespace hccc::pg {

// Throws unless the call comes from an event trigger.
inline const EventTriggerData& event_of(FunctionCallInfo fcinfo) {
  if (CALLED_AS_EVENT_TRIGGER(fcinfo)) return *reinterpret_cast<EventTriggerData*>(fcinfo->context);
  throw Error("39P03", "this function must run as an event trigger",
              "The extension has created the one that it needs.");
}

}  // namespace hccc::pg
