#pragma once

#include <string>
#include <type_traits>

namespace wallflux {

/// Spells values out byte by byte, as an exact key for a Cache. They must have no padding.
class Key {
 public:
  template <typename T>
  requires std::is_trivially_copyable_v<T> Key& operator<<(const T& value) {
    text_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }
  Key& operator<<(const std::string& value) {
    *this << value.size();
    text_ += value;
    return *this;
  }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace wallflux
