#include "sink.hpp"
#include "fault.hpp"

#include <cerrno>
#include <fcntl.h>
#include <unistd.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD void Sink::flush() {
  std::string_view rest = buffer.view();
  buffer.clear();
  if (writer_ && !rest.empty()) return writer_(rest);
#ifdef F_SETPIPE_SZ
  // A pipe that holds several buffers lets its reader work while the next is filled. Anything else refuses this.
  if (rest.size() >= FULL && !std::exchange(is_widened_, true)) fcntl(descriptor_, F_SETPIPE_SZ, 1 << 20);
#endif
  while (!rest.empty()) {
    const ssize_t count = ::write(descriptor_, rest.data(), rest.size());
    if (count > 0) {
      rest.remove_prefix(static_cast<std::size_t>(count));
    } else if (count < 0 && (errno == EINTR || errno == EAGAIN)) {
      usleep(1000);
    } else {
      fail_to_write(name_, count == 0 ? EIO : errno);
    }
  }
}

ORDLOG_API ORDLOG_COLD void fail_to_write(std::string_view name, int error) {
  fail(error == EPIPE ? Cause::ClosedPipe : Cause::Run, {"cannot write ", name, ": ", std::strerror(error)});
}

}  // namespace ordlog
