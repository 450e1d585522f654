#include <CLI/CLI.hpp>
#include <cstdlib>
#include <functional>
#include <new>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/threads.hpp"
#include "core/version.hpp"
#include "mesh/import/confined_gmsh.hpp"

namespace wallflux::cli {
namespace {

struct Request {
  CaseOptions input;
  InitOptions init;
  CorrelateOptions correlate;
  int threads = 0;
  bool quiet = false;
  std::function<int()> command;
};

void add_quiet(CLI::App& command, Request& request) {
  command.add_flag("-q,--quiet", request.quiet, "Print only warnings and errors");
}

void add_case_options(CLI::App& command, Request& request, const std::string& about_out) {
  constexpr int most_threads = 1024;
  command.add_option("CASE", request.input.file, "The case or campaign, a TOML file")->required();
  command.add_option("-o,--out", request.input.out, about_out)->type_name("DIR");
  command.add_option("--set", request.input.overrides, "Override a key; may be repeated")
      ->type_name("KEY.PATH=VALUE")
      ->allow_extra_args(false);
  command.add_option("--threads", request.threads, "Threads to use (default: one for each core)")
      ->check(CLI::Range(1, most_threads).description(""))
      ->type_name("N");
  command.add_flag_callback(
      "--trust-scripts", [] { setenv(mesh::trust_variable, "1", 1); },
      "Run .geo scripts even where the kernel cannot confine them");
  add_quiet(command, request);
}

void add_run(CLI::App& app, Request& request) {
  CLI::App& command = *app.add_subcommand("run", "Run a case or a campaign and write its results");
  add_case_options(command, request, "Folder for the results (default: beside the case)");
  CLI::Option* point =
      command.add_option("--point", request.input.point, "Run one point of a campaign")
          ->type_name("NAME|NUMBER");
  command.add_flag("--collect", request.input.collect, "Gather a campaign's points; run none")
      ->excludes(point);
  command.callback([&] { request.command = [&] { return run_command(request.input); }; });
}

void add_check(CLI::App& app, Request& request) {
  CLI::App& command =
      *app.add_subcommand("check", "Say what a case is taken to mean and what a run will cost");
  add_case_options(command, request, "Folder for the mesh (default: beside the case)");
  command.callback([&] { request.command = [&] { return check_command(request.input); }; });
}

void add_init(CLI::App& app, Request& request) {
  CLI::App& command = *app.add_subcommand("init", "List the examples, or copy one to start from");
  command.add_option("EXAMPLE", request.init.example, "The example to copy");
  command.add_option("DIR", request.init.folder, "Where to put it (default: its name)");
  add_quiet(command, request);
  command.callback([&] { request.command = [&] { return init_command(request.init); }; });
}

void add_correlate(CLI::App& app, Request& request) {
  CLI::App& command = *app.add_subcommand("correlate", "Fit a correlation to a table");
  CorrelateOptions& options = request.correlate;
  const auto add = [&command](const char* flag, auto& value, const char* type, const char* about) {
    return command.add_option(flag, value, about)->type_name(type);
  };
  add("TABLE", options.table, "TEXT", "Any table, such as campaign.csv or a profile")->required();
  add("--response", options.response, "COLUMN", "What to fit")->required();
  add("--power-law", options.power_law, "COLUMN", "Fit C times a power of each of these");
  add("--form", options.form, "NAME", "Fit the form entrance, exit or blowing");
  add("--formula", options.formula, "TEXT", "Fit this; names that are not columns are fitted");
  add("--constant", options.constants, "NAME=VALUE", "A factor that the table lacks");
  add("--where", options.filters, "COLUMN=LOW:HIGH", "Use only these rows");
  add("--start", options.starts, "NAME=VALUE", "Where the search for a coefficient starts");
  add("--fix", options.fixed, "NAME=VALUE", "Hold a coefficient at this value");
  add("-o,--out", options.out, "DIR", "Write the fit and its report here");
  add_quiet(command, request);
  command.callback([&] { request.command = [&] { return correlate_command(request.correlate); }; });
}

int run_program(int argc, char** argv) {
  CLI::App app("Wall heat flux and h from measurements on the outside of a part.", "wallflux");
  app.set_version_flag("--version", std::string("wallflux ") + version());
  app.footer("Exit status: 0 done, 2 bad input, 1 anything else.");
  app.require_subcommand(0, 1);
  Request request;
  add_run(app, request);
  add_check(app, request);
  add_init(app, request);
  add_correlate(app, request);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const std::vector<std::string> extras = app.remaining(true);
    const std::string fault =
        extras.empty() ? error.what() : extras.front() + " is not expected here";
    throw InputError(fault + ". See wallflux " +
                     (chosen.empty() ? "" : chosen.front()->get_name() + " ") + "--help.");
  }
  if (!request.command) {
    throw InputError("name a command.\n\n" + app.help());
  }
  open_terminal(request.quiet);
  keep_freed_memory();
  const SharedCores cores(request.threads);
  return request.command();
}

}  // namespace
}  // namespace wallflux::cli

int main(int argc, char** argv) {
  namespace cli = wallflux::cli;
  try {
    return cli::run_program(argc, argv);
  } catch (const wallflux::InputError& error) {
    cli::complain(error.what());
    return cli::status_bad_input;
  } catch (const std::bad_alloc&) {
    cli::complain("out of memory. Use a coarser mesh, less data or a larger machine.");
  } catch (const std::exception& error) {
    cli::complain(error.what());
  } catch (...) {
    cli::complain("a library failed without giving a reason.");
  }
  return cli::status_failed;
}
