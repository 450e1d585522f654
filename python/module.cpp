// wallflux._core, which only wallflux/_worker.py imports.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <sys/prctl.h>

#include <csignal>
#include <cstring>

#include "core/error.hpp"
#include "io/memory/held_inputs.hpp"
#include "python/jobs.hpp"

namespace py = pybind11;

namespace wallflux::python {
namespace {

using Texts = std::vector<std::string>;

/// `values` are the bytes of doubles. A column with a `fault` is refused if it is used.
void hold_column(const std::string& table, const std::string& header, std::string_view values,
                 const std::string& fault) {
  io::RawTable& raw = io::held_inputs().tables[table];
  raw.format = "arrays";
  raw.zones.resize(1);
  io::Column& column = raw.zones[0].columns.emplace_back(io::Column{io::parse_heading(header)});
  column.values.resize(values.size() / sizeof(double));
  std::memcpy(column.values.data(), values.data(), column.values.size() * sizeof(double));
  column.fault = fault;
}

void hold_image(const std::string& name, int descriptor) {
  io::held_inputs().images[name] = "/proc/self/fd/" + std::to_string(descriptor);
}

void serve(int progress) {
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  report_progress_to(progress);
}

}  // namespace
}  // namespace wallflux::python

PYBIND11_MODULE(_core, module) {
  using namespace wallflux;
  using namespace wallflux::python;
  // A message may quote bytes of the user's file that are not UTF-8.
  static const py::handle input_error = py::exception<InputError>(module, "InputError").release();
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
      const py::object text = py::bytes(error.what()).attr("decode")("utf-8", "replace");
      PyErr_SetObject(input_error.ptr(), text.ptr());
    }
  });
  module.def("serve", serve);
  module.def("hold_column", hold_column);
  module.def("hold_image", hold_image);
  module.def("run", [](const std::string& folder, const std::string& file, const std::string& text,
                       const Texts& overrides, int threads) {
    run({file, text, overrides, threads}, folder);
  });
  module.def("check", [](const std::string& folder, const std::string& file,
                         const std::string& text, const Texts& overrides, int threads) {
    return py::bytes(check({file, text, overrides, threads}, folder))
        .attr("decode")("utf-8", "replace");
  });
  module.def(
      "correlate",
      [](const std::string& folder, const std::string& table, const std::string& response,
         const Texts& power_law, const std::string& form, const std::string& formula,
         const Texts& constants, const Texts& filters, const Texts& starts, const Texts& fixed) {
        python::correlate(
            {table, response, power_law, form, formula, constants, filters, starts, fixed}, folder);
      });
}
