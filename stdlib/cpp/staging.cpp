#include "staging.hpp"
#include "pool.hpp"

#include <cerrno>
#include <cstdio>
#include <sys/stat.h>
#include <unistd.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD String shown_path(const char* path) {
  Buffer shown;
  shown.add({"'", path, "'"});
  for (char& byte : shown) byte = static_cast<unsigned char>(byte) < ' ' || byte == '\x7F' ? '?' : byte;
  return join({shown.view()});
}

// The mode of what is at `path`, which must be a folder or a plain file as `is_folder` says, or 0 for nothing.
ORDLOG_API ORDLOG_COLD mode_t inspect_path(const char* path, bool is_folder, const char* target, std::size_t site) {
  struct stat found;
  const int error = lstat(path, &found) == 0 ? 0 : errno;
  if (error == ENOENT) return 0;
  if (error != 0) fail_at(site, {"cannot write ", shown_path(target), ": ", std::strerror(error)});
  if (is_folder ? S_ISDIR(found.st_mode) : S_ISREG(found.st_mode)) return found.st_mode;
  const char* problem = S_ISLNK(found.st_mode) ? " is a symbolic link, which could lead out of the output folder"
                        : is_folder            ? " is not a folder"
                                               : " is not a plain file";
  const String shown = shown_path(path);
  fail_at(site, {"cannot write ", shown_path(target), ": ", is_folder ? shown.c_str() : "it", problem});
}

ORDLOG_API ORDLOG_COLD Staging::Staging(std::string_view folder, const Budget& budget, bool watch_signals)
    : folder_(join({folder, folder.empty() || folder.back() == '/' ? "" : "/"})),
      budget_(budget),
      litter_(watch_signals),
      paths_(1 << 30, "files") {}

ORDLOG_API ORDLOG_COLD std::uint32_t Staging::keep(std::string_view path) {
  return paths_.intern(join({path, {"", 1}}), budget_);
}

// The target without needless parts, if it is new and stays under the folder.
ORDLOG_API ORDLOG_COLD std::uint32_t Staging::admit(std::string_view path) {
  Buffer relative;
  bool leaves = !path.empty() && path[0] == '/', is_named = false;
  for (std::string_view rest = path; !rest.empty();) {
    const std::string_view part = take_until('/', rest);
    leaves |= part == "..";
    is_named = !part.empty() && part != ".";
    if (is_named) relative.add({relative.empty() ? "" : "/", part});
  }
  const char* reason = "two results have this path";
  if (leaves) {
    reason = "a path must stay under the output folder (-D), so it cannot start with / or hold ..";
  } else if (!is_named || path.back() == '/' || path.find('\0') != path.npos) {
    reason = "it is not the name of a file";
  } else {
    const std::size_t known = paths_.count();
    const std::uint32_t target = keep(join({folder_, relative.view()}));
    if (target == known) return target;
  }
  fail({"cannot write ", show_text(path), ": ", reason});
}

// Makes the folders above a file. The output folder is the user's choice, so only it may be reached by links.
ORDLOG_API ORDLOG_COLD std::string_view Staging::make_parent(const char* target) {
  const std::string_view parent(target, std::string_view(target).rfind('/') + 1);
  if (parent == last_parent_) return parent;
  for (std::size_t end = 1; end < parent.size(); ++end) {
    if (target[end] != '/') continue;
    const String path = join({{target, end}});
    struct stat found;
    if (end < std::string_view(folder_).size() ? stat(path.c_str(), &found) == 0
                                               : inspect_path(path.c_str(), true, target, Fault::NO_SITE) != 0) {
      continue;
    }
    const int error = litter_.make(path.c_str(), true) == 0 ? 0 : errno;
    // Another run may have made it meanwhile.
    if (error != 0 && !(stat(path.c_str(), &found) == 0 && S_ISDIR(found.st_mode)))
      fail_to_write(shown_path(target), error);
  }
  return last_parent_ = parent;
}

ORDLOG_API ORDLOG_COLD void Staging::write(std::string_view path, std::size_t site, Callback<Sink&> fill) {
  Staged file{admit(path), 0, 0, site, false};
  const char* target = path_at(file.target);
  const String name = shown_path(target);
  const std::string_view parent = make_parent(target);
  const mode_t earlier = inspect_path(target, false, target, site);
  int descriptor = -1;
  while (descriptor < 0) {
    const String stem = join({parent, ".ordlog-", decimal(getpid()), "-", decimal(++attempts_)});
    file.temporary = keep(join({stem, ".new"}));
    file.backup = keep(join({stem, ".old"}));
    descriptor = litter_.make(path_at(file.temporary), false);
    if (descriptor < 0 && errno != EEXIST) fail_to_write(name, errno);
  }
  // A private file stays private, where the file system has permissions.
  if (earlier != 0) fchmod(descriptor, earlier & 07777);
  try {
    Sink sink(descriptor, name);
    fill(sink);
    sink.flush();
  } catch (...) {
    close(descriptor);
    throw;
  }
  // Some file systems report a failed write only here.
  if (close(descriptor) != 0) fail_to_write(name, errno);
  files_.push_back(file);
}

ORDLOG_API ORDLOG_COLD void Staging::check() const {
  for (const Staged& file : files_) inspect_path(path_at(file.target), false, path_at(file.target), file.site);
}

ORDLOG_API ORDLOG_COLD void Staging::commit() {
  const Litter::Undisturbed undisturbed(litter_);
  Staged* next = files_.begin();
  int error = 0;
  for (; next != files_.end(); ++next) {
    const char *target = path_at(next->target), *backup = path_at(next->backup);
    next->existed = link(target, backup) == 0 || errno != ENOENT;
    if (std::rename(path_at(next->temporary), target) == 0) continue;
    error = errno;
    unlink(backup);
    break;
  }
  for (const Staged* file = files_.begin(); file != next; ++file) {
    const char *target = path_at(file->target), *backup = path_at(file->backup);
    if (file->existed) error == 0 ? unlink(backup) : std::rename(backup, target);
    if (!file->existed && error != 0) unlink(target);
  }
  if (error != 0) fail_at(next->site, {"cannot write ", shown_path(path_at(next->target)), ": ", std::strerror(error)});
  litter_.forget();
}

}  // namespace ordlog
