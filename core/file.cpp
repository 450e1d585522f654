#include "core/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "core/error.hpp"

namespace wallflux {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
File::File(const std::filesystem::path& path)
    : name_(path.string()), descriptor_(open(name_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) {
    throw InputError(name_ + ": cannot be read (" + last_error() +
                     "); check its path and permissions");
  }
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor_);
    throw InputError(name_ + ": is a folder or a device; give the path of a file");
  }
  size_ = status.st_size;
}

File::File() {
  const char* folder = std::getenv("TMPDIR");
  name_ = std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + "/wallflux-XXXXXX";
  descriptor_ = mkostemp(name_.data(), O_CLOEXEC);
  if (descriptor_ < 0) {
    throw std::runtime_error(name_ + ": cannot be made (" + last_error() +
                             "); set TMPDIR to a writable folder");
  }
  unlink(name_.c_str());
}

File::~File() { close(descriptor_); }

void File::read(std::uint64_t offset, std::size_t bytes, void* into) const {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t got = pread(descriptor_, static_cast<char*>(into) + done, bytes - done,
                              static_cast<off_t>(offset + done));
    if (got == 0 || (got < 0 && errno != EINTR)) {
      throw InputError(name_ + ": cannot be read to its end; check that nothing is changing it");
    }
    done += std::max<ssize_t>(got, 0);
  }
}

std::string File::slice(std::uint64_t offset, std::size_t bytes) const {
  std::string text(std::min<std::uint64_t>(bytes, size_ - std::min(offset, size_)), '\0');
  read(offset, text.size(), text.data());
  return text;
}

void File::write(std::uint64_t offset, std::size_t bytes, const void* from) const {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t put = pwrite(descriptor_, static_cast<const char*>(from) + done, bytes - done,
                               static_cast<off_t>(offset + done));
    if (put < 0 && errno != EINTR) {
      throw std::runtime_error(name_ + ": cannot be written (" + last_error() +
                               "); set TMPDIR to a folder with more room");
    }
    done += std::max<ssize_t>(put, 0);
  }
}

}  // namespace wallflux
