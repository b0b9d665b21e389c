#include "fault.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Fault::Fault(Cause cause, std::size_t site, std::string_view place, Words message)
    : cause_(cause), site_(site), place_(join({place})), message_(join(message)) {
  compose();
}

ORDLOG_API ORDLOG_COLD Fault::Fault(const Fault& other)
    : Fault(other.cause_, other.site_, other.place_, {other.message_}) {}
ORDLOG_API Fault& Fault::operator=(const Fault& other) = default;
ORDLOG_API ORDLOG_COLD Fault::~Fault() {}

ORDLOG_API ORDLOG_COLD void Fault::compose() {
  text_ = join({place_, place().empty() ? "" : ": ", "error: ", message_});
}

ORDLOG_API ORDLOG_COLD Fault& Fault::or_at(std::size_t site) {
  if (site_ == NO_SITE && place().empty()) site_ = site;
  return *this;
}

ORDLOG_API ORDLOG_COLD Fault& Fault::in_rule(std::string_view predicate, std::size_t site) {
  if (cause_ == Cause::Memory) {
    cause_ = Cause::Run;
    message_ = join({predicate, " keeps growing: ", message_});
    compose();
  }
  return or_at(site);
}

ORDLOG_API ORDLOG_COLD Fault& Fault::located(Words sites) {
  if (site_ < sites.size()) place_ = join({sites.begin()[site_]});
  compose();
  return *this;
}

ORDLOG_API ORDLOG_COLD int Fault::report() const {
  if (cause_ != Cause::ClosedPipe) tell({text_, "\n"});
  return status();
}

ORDLOG_API ORDLOG_COLD void fail(Cause cause, Words message) { throw Fault(cause, Fault::NO_SITE, {}, message); }
ORDLOG_API ORDLOG_COLD void fail(Words message) { fail(Cause::Run, message); }
ORDLOG_API ORDLOG_COLD void fail_at(std::size_t site, Words message) { throw Fault(Cause::Run, site, {}, message); }

ORDLOG_API ORDLOG_COLD void fail_in_place(std::string_view place, Words message) {
  throw Fault(Cause::Run, Fault::NO_SITE, place, message);
}

}  // namespace ordlog
