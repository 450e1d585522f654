// The known conditions of each surface, as uncertain inputs.

#include <algorithm>

#include "inverse/steady/inputs/known_conditions.hpp"
#include "study/steady/inputs/catalogue.hpp"

namespace wallflux::study::steady {
namespace {

using Form = InputLabel::Form;

/// Typical errors in a careful laboratory, as shares unless a unit is given.
constexpr double typical_h = 0.1;
constexpr double typical_h_pattern = 0.05;
constexpr double typical_flux = 0.02;
constexpr double typical_flux_pattern = 0.01;
constexpr double typical_temperature = 0.5;  // K
constexpr double typical_emissivity = 0.03;
constexpr double typical_coating = 0.3;
constexpr double typical_paint = 5e-5;  // m2 K/W, where no coating is given
/// How far each may move before its product with the change of temperature that it causes matters.
constexpr double h_reach = 0.03;
constexpr double coating_reach = 0.3;  // of its typical error

/// The surfaces that one table of the case describes: one, or the walls of a row.
class SurfaceInputs {
 public:
  SurfaceInputs(const SteadyCase& input, const MeshedPart& part, const Surface& first,
                InputCatalogue& catalogue)
      : catalogue_(catalogue),
        surface_(first),
        table_("surface." + first.key()),
        boundary_(first.is_hidden() ? *part.problem.wall_boundary : part.boundary()),
        laws_(first.is_hidden() ? part.problem.wall_laws : part.problem.laws),
        heater_(
            std::make_shared<const Vector>(first.is_hidden() ? part.wall_heater : part.heater)) {
    std::vector<bool> shares_table;
    for (const std::string& name : boundary_.mesh().surfaces) {
      const Surface* own = input.find(name);
      shares_table.push_back(own != nullptr && own->key() == first.key());
    }
    for (int node = 0; node < boundary_.size(); ++node) {
      if (shares_table[boundary_.surface_of(node)]) {
        nodes_.push_back(node);
        area_ += boundary_.nodes()[node].area;
      }
    }
    for (std::size_t m = 0; m < part.measured.size(); ++m) {
      if (part.measured[m].surface == &first) {
        is_read_ = true;
        is_sparse_ = part.problem.measured[m].temperature.fit->is_sparse();
      }
    }
  }

  void add_all() {
    const Conditions& known = surface_.conditions;
    add_temperatures();
    if (known.h) {
      add_factor("h", "convection", mean([&](int n) { return laws_[n].h; }), Form::logarithm,
                 {typical_h, typical_h_pattern}, h_reach,
                 [](bem::Law& law, int, double error) { law.h *= std::exp(error); });
    }
    if (known.heater_flux || known.heater_power) {
      const double flux = mean([&](int n) { return std::abs((*heater_)[n]); });
      add_factor(known.heater_power ? "heater_power" : "heater_flux", "heater",
                 known.heater_power ? std::abs(*known.heater_power) : flux, Form::share,
                 {typical_flux, typical_flux_pattern}, infinity,
                 [heater = heater_](bem::Law& law, int n, double error) {
                   law.flux -= error * (*heater)[n];
                 });
    }
    if (known.flux) {
      add_known_flux();
    }
    if (known.radiates()) {
      add({table_, "emissivity", surface_.key()}, "emissivity",
          {typical_emissivity, *known.emissivity}, typical_emissivity,
          [](bem::Law& law, int, double error) { law.emissivity += error; });
    }
    if (known.coating_resistance > 0 || is_read_ ||
        catalogue_.is_stated(table_, "coating.resistance")) {
      const double typical =
          known.coating_resistance > 0 ? typical_coating * known.coating_resistance : typical_paint;
      add({table_,
           "coating.resistance",
           surface_.key(),
           Form::amount,
           "m2K/W",
           {"coating_resistance"}},
          "coating", {typical, known.coating_resistance}, coating_reach * typical,
          [](bem::Law& law, int, double error) { law.resistance += error; });
      // A coating shows by the flux from place to place, which sparse readings do not give.
      catalogue_.last().prior.may_be_found &= !is_sparse_;
    }
  }

 private:
  double mean(const std::function<double(int)>& value) const {
    double sum = 0;
    for (const int node : nodes_) {
      sum += boundary_.nodes()[node].area * value(node);
    }
    return sum / area_;
  }

  void add(InputLabel label, const std::string& source, InputCatalogue::Sizes sizes, double reach,
           const inverse::LawChange& change, bool smooth = false) {
    inverse::UncertainInput input =
        surface_.is_hidden() ? inverse::wall_law_error(nodes_, change)
                             : inverse::law_error(smooth ? catalogue_.pattern_on(boundary_, nodes_)
                                                         : inverse::uniform_pattern(nodes_),
                                                  change, sizes.typical);
    input.reach = surface_.is_hidden() ? infinity : reach;
    catalogue_.add(std::move(label), source, sizes, std::move(input));
  }

  /// An unstated pattern is looked for only under the readings, where it could be told apart.
  void add_factor(const std::string& key, const std::string& source, double value, Form form,
                  std::array<double, 2> typical, double reach, const inverse::LawChange& change) {
    if (value == 0) {
      return;
    }
    add({table_, key, surface_.key(), form}, source, {typical[0], value}, reach, change);
    if (!surface_.is_hidden() && (is_read_ || catalogue_.is_stated(table_, key + "_pattern"))) {
      add({table_, key + "_pattern", surface_.key(), form}, source + "_pattern",
          {typical[1], value}, reach, change, true);
    }
  }

  void add_temperatures() {
    const Conditions& known = surface_.conditions;
    const auto add_one = [&](const std::string& key, double bem::Law::*member,
                             const inverse::LawChange& change) {
      add({table_, key, surface_.key(), Form::amount, "K"}, key,
          {typical_temperature, mean([&](int n) { return laws_[n].*member; })}, infinity, change);
    };
    if (known.temperature) {
      add_one("temperature", &bem::Law::temperature,
              [](bem::Law& law, int, double error) { law.temperature += error; });
    }
    const bool own_surroundings =
        known.surroundings_temperature || catalogue_.is_stated(table_, "surroundings_temperature");
    if (known.fluid()) {
      add_one("fluid_temperature", &bem::Law::fluid_temperature,
              [own_surroundings](bem::Law& law, int, double error) {
                law.fluid_temperature += error;
                law.surroundings += own_surroundings ? 0 : error;
              });
    }
    if (known.radiates() && own_surroundings) {
      add_one("surroundings_temperature", &bem::Law::surroundings,
              [](bem::Law& law, int, double error) { law.surroundings += error; });
    }
  }

  /// An insulated surface has no share to be wrong by, but may leak a stated amount.
  void add_known_flux() {
    const auto flux = std::make_shared<Vector>(*heater_);
    for (const int node : nodes_) {
      (*flux)[node] += laws_[node].flux;
    }
    const double size = mean([&](int n) { return std::abs((*flux)[n]); });
    add_factor("flux", "flux", size, Form::share, {typical_flux, typical_flux_pattern}, infinity,
               [flux](bem::Law& law, int n, double error) { law.flux += error * (*flux)[n]; });
    for (const std::string key : {"flux", "flux_pattern"}) {
      if (size == 0 && catalogue_.is_stated(table_, key)) {
        add(
            {table_, key, surface_.key(), Form::amount, "W/m2"}, key, {1, 0}, infinity,
            [](bem::Law& law, int, double error) { law.flux += error; }, key != "flux");
      }
    }
  }

  InputCatalogue& catalogue_;
  const Surface& surface_;
  std::string table_;
  const bem::Boundary& boundary_;
  const std::vector<bem::Law>& laws_;
  std::shared_ptr<const Vector> heater_;
  std::vector<int> nodes_;
  double area_ = 0;
  bool is_read_ = false;
  bool is_sparse_ = false;
};

}  // namespace

void add_condition_inputs(const SteadyCase& input, const MeshedPart& part,
                          InputCatalogue& catalogue) {
  std::set<std::string> done;
  for (const Surface& surface : input.surfaces) {
    if (done.insert(surface.key()).second) {
      SurfaceInputs(input, part, surface, catalogue).add_all();
    }
  }
}

}  // namespace wallflux::study::steady
