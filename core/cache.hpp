#pragma once

#include <map>
#include <memory>
#include <string>
#include <typeindex>

namespace wallflux {

/// Keeps the last costly object of each type, so that the points of a campaign share a mesh or a
/// factorisation. The key must spell out everything that the object depends on.
class Cache {
 public:
  template <typename T, typename Make>
  std::shared_ptr<T> find_or_make(const std::string& key, Make make) {
    Entry& entry = entries_[typeid(T)];
    if (!entry.object || entry.key != key) {
      entry.object.reset();  // Free the old one first: two may not fit.
      entry.object = std::shared_ptr<T>(make());
      entry.key = key;
    }
    return std::static_pointer_cast<T>(entry.object);
  }

 private:
  struct Entry {
    std::string key;
    std::shared_ptr<void> object;
  };
  std::map<std::type_index, Entry> entries_;
};

}  // namespace wallflux
