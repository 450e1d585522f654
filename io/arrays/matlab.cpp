// MATLAB files of versions 4 and 5 (which `save -v6` and `-v7` write), through matio.

#include <fmt/core.h>
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/file.hpp"
#include "core/words.hpp"
#include "io/arrays/array_file.hpp"
#include "io/arrays/shared_library.hpp"
#include "io/text/limits.hpp"

namespace wallflux::io {
namespace {

struct Matio : SharedLibrary {
  Matio() : SharedLibrary(WALLFLUX_MATIO_LIBRARY) {}

  WALLFLUX_SYMBOL(Mat_LogInitFunc);
  WALLFLUX_SYMBOL(Mat_Open);
  WALLFLUX_SYMBOL(Mat_GetVersion);
  WALLFLUX_SYMBOL(Mat_VarReadNextInfo);
  WALLFLUX_SYMBOL(Mat_VarRead);
  WALLFLUX_SYMBOL(Mat_VarGetCell);
  WALLFLUX_SYMBOL(Mat_VarGetNumberOfFields);
  WALLFLUX_SYMBOL(Mat_VarGetStructFieldnames);
  WALLFLUX_SYMBOL(Mat_VarGetStructFieldByIndex);
  // Of zlib, which matio brings with it.
  WALLFLUX_SYMBOL(inflateInit_);
  WALLFLUX_SYMBOL(inflate);
  WALLFLUX_SYMBOL(inflateReset);
};

/// matio reports a file that is cut short only to its log, and goes on with what it has.
std::string& complaint() {
  static std::string first;
  return first;
}

/// Newer versions of matio pass a const text.
template <typename Char>
void keep_complaint(int level, Char* message) {
  if (level != MATIO_LOG_LEVEL_MESSAGE && level != MATIO_LOG_LEVEL_DEBUG && complaint().empty()) {
    complaint() = message;
  }
}

void require(bool sound) {
  if (!sound || !complaint().empty()) {
    throw InputError(fmt::format("is a MATLAB file that is cut short or damaged{}; save it again",
                                 complaint().empty() ? "" : " (" + excerpt(complaint()) + ")"));
  }
}

/// matio stops short of a compressed variable's checksum, and may miss that the last is cut short.
/// After the header, each variable is a type and a length of four bytes each, and then its bytes.
void check_elements(const File& file, const Matio& matio) {
  constexpr std::size_t header = 128;
  constexpr std::size_t block = 65536;
  const bool big_endian = file.slice(header - 2, 2) == "MI";
  const auto integer_at = [&](std::uint64_t offset) {
    std::string bytes = file.slice(offset, 4);
    if (!big_endian) {
      std::ranges::reverse(bytes);
    }
    std::uint64_t value = 0;
    for (const char byte : bytes) {
      value = 256 * value + static_cast<unsigned char>(byte);
    }
    return value;
  };
  z_stream stream{};
  require(matio.inflateInit_(&stream, ZLIB_VERSION, sizeof stream) == Z_OK);
  std::vector<Bytef> unpacked(block);
  for (std::uint64_t start = header, end = 0; start + 8 <= file.size(); start = end) {
    end = start + 8 + integer_at(start + 4);
    require(end <= file.size() && matio.inflateReset(&stream) == Z_OK);
    int status = integer_at(start) == MAT_T_COMPRESSED ? Z_OK : Z_STREAM_END;
    for (std::uint64_t at = start + 8; at < end && status != Z_STREAM_END; at += block) {
      std::string packed = file.slice(at, std::min<std::uint64_t>(block, end - at));
      stream.next_in = reinterpret_cast<Bytef*>(packed.data());
      stream.avail_in = static_cast<uInt>(packed.size());
      while (stream.avail_in > 0 && status != Z_STREAM_END) {
        stream.next_out = unpacked.data();
        stream.avail_out = block;
        status = matio.inflate(&stream, Z_NO_FLUSH);
        require(status == Z_OK || status == Z_STREAM_END);
      }
    }
  }
}

/// Calls `use` with a value of the C++ type of a numeric class.
template <class Use>
bool with_type(matio_classes type, Use use) {
  const auto attempt = [&](matio_classes candidate, auto value) {
    if (type == candidate) {
      use(value);
    }
    return type == candidate;
  };
  return attempt(MAT_C_DOUBLE, double{}) || attempt(MAT_C_SINGLE, float{}) ||
         attempt(MAT_C_INT8, std::int8_t{}) || attempt(MAT_C_UINT8, std::uint8_t{}) ||
         attempt(MAT_C_INT16, std::int16_t{}) || attempt(MAT_C_UINT16, std::uint16_t{}) ||
         attempt(MAT_C_INT32, std::int32_t{}) || attempt(MAT_C_UINT32, std::uint32_t{}) ||
         attempt(MAT_C_INT64, std::int64_t{}) || attempt(MAT_C_UINT64, std::uint64_t{});
}

void append(matio_classes type, const void* stored, std::size_t first, std::size_t count,
            std::vector<double>& values) {
  with_type(type, [&]<class Stored>(Stored) {
    const Stored* start = static_cast<const Stored*>(stored) + first;
    values.insert(values.end(), start, start + count);
  });
}

ArrayInfo describe(const matvar_t& variable) {
  ArrayInfo array;
  if (variable.dims != nullptr) {
    array.shape.assign(variable.dims, variable.dims + variable.rank);
    std::ranges::reverse(array.shape);
  }
  const bool numeric = with_type(variable.class_type, [&]<class Stored>(Stored) {
    array.kind = std::is_floating_point_v<Stored> ? 'f' : (std::is_signed_v<Stored> ? 'i' : 'u');
    array.bytes = sizeof(Stored);
  });
  if (variable.class_type == MAT_C_CHAR) {
    array.other = "text";
  } else if (variable.class_type == MAT_C_SPARSE) {
    array.other = "sparse";
  } else if (!array.shape.empty() && array.size() == 0) {
    array.other = "empty";
  } else if (!numeric || array.shape.empty()) {
    array.other = "an object";
  } else if (variable.isComplex != 0) {
    array.other = "complex";
  }
  return array;
}

/// The variables that make up one array: a single one, or the like elements of a cell array or
/// of a field of a struct array, which are stacked along a new slowest axis.
using Parts = std::vector<matvar_t*>;

/// It lives in a child process that ends with it, so nothing is freed.
class MatlabFile : public ArrayFile {
 public:
  explicit MatlabFile(const std::string& file) {
    matio_.Mat_LogInitFunc("", keep_complaint);
    file_ = matio_.Mat_Open(file.c_str(), MAT_ACC_RDONLY);
    require(file_ != nullptr);
    is_matlab = true;
    const mat_ft version = matio_.Mat_GetVersion(file_);
    format = version == MAT_FT_MAT4 ? "MATLAB 4" : "MATLAB 5";
    if (version == MAT_FT_MAT5) {
      check_elements(File(file), matio_);
    }
    while (matvar_t* variable = matio_.Mat_VarReadNextInfo(file_)) {
      if (variable->name == nullptr || variable->name[0] == '\0') {
        if (variable->class_type == MAT_C_OPAQUE) {  // else MATLAB's own workspace for objects
          arrays.push_back(describe(*variable));
          arrays.back().name = "unnamed";
        }
        continue;
      }
      walk({variable}, variable->name, 0, [&](const std::string& name, const Parts& parts) {
        arrays.push_back(describe_stack(parts));
        arrays.back().name = name;
        arrays.back().leaf = name.substr(name.rfind('.') + 1);
        owners_[name] = variable;
      });
    }
    require(true);
  }

  std::vector<double> read(const ArrayInfo& array, std::uint64_t first,
                           std::uint64_t count) override {
    matvar_t* owner = owners_.at(array.name);
    const auto slice = static_cast<std::size_t>(array.size()) / array.shape[0];
    std::vector<double> values;
    values.reserve(count * slice);
    const Parts& parts = loaded(array.name, *owner);
    const auto length = static_cast<std::size_t>(array.size()) / parts.size();
    for (std::size_t at = first * slice, end = (first + count) * slice; at < end;) {
      const matvar_t& part = *parts[at / length];
      require(part.data != nullptr && part.nbytes == length * array.bytes);
      const std::size_t taken = std::min(end - at, length - at % length);
      append(part.class_type, part.data, at % length, taken, values);
      at += taken;
    }
    return values;
  }

 private:
  using Visit = std::function<void(const std::string& name, const Parts& parts)>;

  static ArrayInfo describe_stack(const Parts& parts) {
    ArrayInfo array = describe(*parts[0]);
    const auto is_alike = [&](const matvar_t* part) {
      const ArrayInfo other = describe(*part);
      return other.shape == array.shape && other.other == array.other &&
             part->class_type == parts[0]->class_type;
    };
    if (array.other.empty() && !std::ranges::all_of(parts, is_alike)) {
      array.other = "elements that differ in size or type";
    }
    if (parts.size() > 1) {
      array.shape.insert(array.shape.begin(), parts.size());
    }
    return array;
  }

  void walk(const Parts& parts, const std::string& name, std::size_t depth, const Visit& visit) {
    require(depth < limits::nesting && std::ranges::count(parts, nullptr) == 0);
    matvar_t* first = parts[0];
    const double size = describe(*first).size();
    const bool is_struct = first->class_type == MAT_C_STRUCT;
    if (parts.size() > 1 || size == 0 || (!is_struct && first->class_type != MAT_C_CELL)) {
      visit(name, parts);
      return;
    }
    require(size < limits::cells);
    Parts inner(static_cast<std::size_t>(size));
    const unsigned fields = is_struct ? matio_.Mat_VarGetNumberOfFields(first) : 1;
    for (unsigned field = 0; field < fields; ++field) {
      for (std::size_t i = 0; i < inner.size(); ++i) {
        inner[i] = is_struct ? matio_.Mat_VarGetStructFieldByIndex(first, field, i)
                             : matio_.Mat_VarGetCell(first, static_cast<int>(i));
      }
      if (std::ranges::count(inner, nullptr) == 0) {  // else elements that were never set
        walk(inner, is_struct ? name + '.' + matio_.Mat_VarGetStructFieldnames(first)[field] : name,
             depth + 1, visit);
      }
    }
  }

  /// Reads the whole variable that holds the array `name`, once.
  const Parts& loaded(const std::string& name, const matvar_t& owner) {
    if (!loaded_.contains(name)) {
      walk({matio_.Mat_VarRead(file_, owner.name)}, owner.name, 0,
           [&](const std::string& found, const Parts& parts) { loaded_[found] = parts; });
    }
    require(loaded_.contains(name));
    return loaded_[name];
  }

  Matio matio_;
  mat_t* file_ = nullptr;
  std::map<std::string, matvar_t*> owners_;  ///< The top variable of each array, without values.
  std::map<std::string, Parts> loaded_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_matlab(const std::string& file) {
  return std::make_unique<MatlabFile>(file);
}

}  // namespace wallflux::io
