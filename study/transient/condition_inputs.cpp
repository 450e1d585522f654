#include <map>

#include "inverse/transient/inputs/conditions.hpp"
#include "study/transient/inputs.hpp"

namespace wallflux::study::transient {
namespace {

using fem::Condition;
using inverse::transient::ConditionChange;

double peak(const Property& history) {
  double greatest = 0;
  for (const auto& [argument, value] : history.rows()) {
    greatest = std::max(greatest, std::abs(value));
  }
  return greatest;
}

ConditionChange multiply(Property Condition::*history) {
  return [=](Condition& condition, double factor) {
    condition.*history = (condition.*history).scaled(factor);
  };
}

ConditionChange multiply(double Condition::*number) {
  return [=](Condition& condition, double factor) { condition.*number *= factor; };
}

/// The surfaces that one table serves, which share each of its errors.
class TableInputs {
 public:
  TableInputs(const MeshedTest& meshed, std::vector<int> surfaces, InputCatalogue& catalogue)
      : meshed_(meshed),
        surfaces_(std::move(surfaces)),
        given_(*meshed.surfaces[surfaces_[0]]),
        condition_(meshed.problem.conditions[surfaces_[0]]),
        catalogue_(catalogue) {}

  void add_all() {
    const Conditions& known = given_.conditions;
    add_temperatures();
    if (known.coolant && known.coolant->mass_flow > 0) {
      scale("coolant.", "mass_flow", known.coolant->mass_flow, multiply(&Condition::capacity_rate));
    }
    if (known.h) {
      const double h = peak(condition_.h) * peak(condition_.h_of_temperature.value_or(1)) *
                       meshed_.elements().on(surfaces_[0], meshed_.problem.h_pattern).maxCoeff();
      scale("", "h", h, multiply(&Condition::h));
      vary("h", h, &fem::Problem::h_pattern);
    }
    scale("", "emissivity", condition_.emissivity, multiply(&Condition::emissivity));
    scale("", "flux", peak(condition_.flux), multiply(&Condition::flux));
    const std::string heater = known.heater_power ? "heater_power" : "heater_flux";
    const double release = known.heater_power.value_or(peak(condition_.heater_flux));
    scale("", heater, release, multiply(&Condition::heater_flux));
    vary(heater, release, &fem::Problem::heater_pattern);
    if (const auto stated = take("coating.resistance")) {
      const double share = stated->share(condition_.coating);
      catalogue_.add({given_.key(), "coating", share},
                     uncertain_factor(surfaces_, share, multiply(&Condition::coating)));
    }
  }

 private:
  static constexpr auto uncertain_factor = inverse::transient::uncertain_factor;

  std::optional<Uncertainty> take(const std::string& key) {
    return catalogue_.take("surface." + given_.key() + "." + key);
  }

  void add_temperatures() {
    const Conditions& known = given_.conditions;
    if (known.temperature) {
      // Under a coating, an imposed temperature is a fluid's.
      shift("", "temperature", *known.temperature.history, [](Condition& condition, double amount) {
        auto& imposed = condition.temperature ? condition.temperature : condition.fluid_temperature;
        imposed = imposed->scaled(1, amount);
      });
    } else if (known.fluid()) {
      const bool own = static_cast<bool>(known.fluid_temperature);
      const bool surrounds = !known.surroundings_temperature;
      shift(own ? "" : "coolant.", own ? "fluid_temperature" : "inlet_temperature",
            *known.fluid().history, [surrounds](Condition& condition, double amount) {
              condition.fluid_temperature = condition.fluid_temperature->scaled(1, amount);
              condition.surroundings_temperature =
                  condition.surroundings_temperature.scaled(1, surrounds ? amount : 0);
            });
    }
    shift("", "surroundings_temperature", condition_.surroundings_temperature,
          [](Condition& condition, double amount) {
            condition.surroundings_temperature =
                condition.surroundings_temperature.scaled(1, amount);
          });
  }

  void shift(const std::string& within, const std::string& key, const Property& history,
             ConditionChange add) {
    if (const auto stated = take(within + key)) {
      const double kelvins = stated->absolute(peak(history));
      catalogue_.add({given_.key(), key, kelvins, "K"},
                     inverse::transient::uncertain_amount(surfaces_, kelvins, std::move(add)));
    }
  }

  void scale(const std::string& within, const std::string& key, double value,
             ConditionChange change) {
    if (const auto stated = take(within + key); stated && value > 0) {
      catalogue_.add({given_.key(), key, stated->share(value)},
                     uncertain_factor(surfaces_, stated->share(value), std::move(change)));
    }
  }

  void vary(const std::string& key, double value, Vector fem::Problem::*pattern) {
    const auto stated = take(key + "_pattern");
    if (!stated || !(value > 0)) {
      return;
    }
    const fem::Elements& elements = meshed_.elements();
    std::vector<Index> slots;
    std::vector<Vec3> points;
    for (const int surface : surfaces_) {
      for (Index i = 0; i < elements.surfaces[surface].count; ++i) {
        slots.push_back(elements.surfaces[surface].first + i);
        points.push_back(elements.mesh.points[elements.slot_nodes[slots.back()]]);
      }
    }
    const Matrix own = pattern_modes(points, elements.shares(slots));
    Matrix modes = Matrix::Zero(elements.slots(), own.cols());
    modes(slots, Eigen::all) = stated->share(value) * own;
    catalogue_.add({given_.key(), key + "_pattern", stated->share(value), "", {}, mode_sizes(own)},
                   inverse::transient::uncertain_pattern(pattern, std::move(modes)));
  }

  const MeshedTest& meshed_;
  std::vector<int> surfaces_;
  const TransientSurface& given_;
  const Condition& condition_;
  InputCatalogue& catalogue_;
};

void add_material_inputs(const Material& material, const std::vector<int>& bodies,
                         InputCatalogue& catalogue) {
  for (const auto& [key, value] : material.numbers()) {
    const auto stated = catalogue.take(material.path() + "." + key);
    if (!stated) {
      continue;
    }
    const auto multiply = [bodies, key = key](fem::Solid& solid, double factor) {
      for (const int body : bodies) {
        fem::Material& own = solid.bodies[body];
        if (key == "conductivity") {
          own.scale_conductivity(factor);
        } else {
          Property& changed = key.starts_with("heat_") ? own.heat_source : own.capacity;
          changed = changed.scaled(factor);
        }
      }
    };
    const double share = stated->share(value);
    const bool common = material.name.empty();
    catalogue.add({common ? "material" : material.name, key, share},
                  inverse::transient::uncertain_solid(share, multiply), common ? key : "");
  }
}

void add_solid_inputs(const MeshedTest& meshed, InputCatalogue& catalogue) {
  const TransientCase& test = meshed.test;
  if (const auto stated = catalogue.take("initial.temperature")) {
    const double kelvins = stated->absolute(test.initial_temperature.value_or(zero_celsius));
    catalogue.add({"initial", "temperature", kelvins, "K"},
                  inverse::transient::uncertain_initial_temperature(kelvins),
                  "initial_temperature");
  }
  for (const Material* material : test.materials.all()) {
    add_material_inputs(*material, test.materials.bodies_of(*material, meshed.mesh()), catalogue);
  }
  for (std::size_t c = 0; c < test.materials.contacts.size(); ++c) {
    const Contact& contact = test.materials.contacts[c];
    if (const auto stated = catalogue.take("contact." + contact.name() + ".resistance")) {
      const double share = stated->share(contact.resistance);
      catalogue.add(
          {contact.name(), "resistance", share},
          inverse::transient::uncertain_solid(share, [c](fem::Solid& solid, double factor) {
            solid.contacts[c].resistance *= factor;
          }));
    }
  }
}

}  // namespace

void add_condition_inputs(const MeshedTest& meshed, InputCatalogue& catalogue) {
  add_solid_inputs(meshed, catalogue);
  std::map<std::string, std::vector<int>> served;
  for (int s = 0; s < std::ssize(meshed.surfaces); ++s) {
    served[meshed.surfaces[s]->key()].push_back(s);
  }
  for (const TransientSurface& surface : meshed.test.surfaces) {
    if (auto node = served.extract(surface.key())) {
      TableInputs(meshed, std::move(node.mapped()), catalogue).add_all();
    }
  }
}

}  // namespace wallflux::study::transient
