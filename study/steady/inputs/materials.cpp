#include "inverse/steady/inputs/materials.hpp"

#include "inverse/steady/inputs/known_conditions.hpp"
#include "study/steady/inputs/catalogue.hpp"

namespace wallflux::study::steady {
namespace {

/// Typical errors, as shares: of a handbook's conductivity, of a measured power, and of a contact
/// resistance, which depends on pressure and finish.
constexpr double typical_conductivity = 0.03;
constexpr double typical_heat_source = 0.02;
constexpr double typical_contact = 0.2;

}  // namespace

void add_material_inputs(const SteadyCase& input, const MeshedPart& part,
                         InputCatalogue& catalogue) {
  const inverse::SteadyProblem& problem = part.problem;
  for (const Material* material : input.materials.all()) {
    const std::vector<int> bodies =
        problem.volume ? input.materials.bodies_of(*material, problem.volume->mesh())
                       : std::vector{0};
    if (bodies.empty()) {
      continue;
    }
    const std::string owner = material->name.empty() ? "material" : material->name;
    catalogue.add(
        {material->path(), "conductivity", owner, InputLabel::Form::logarithm}, "conductivity",
        {typical_conductivity, material->conductivity(problem.material.temperature(0))},
        problem.volume ? inverse::body_conductivity_error(bodies) : inverse::conductivity_error());
    for (const auto& [key, value] : material->numbers()) {
      if (key.starts_with("heat_")) {
        catalogue.add({material->path(), key, owner, InputLabel::Form::share}, "heat_source",
                      {typical_heat_source, value}, inverse::heat_source_error(bodies));
      }
    }
  }
  for (std::size_t c = 0; c < input.materials.contacts.size(); ++c) {
    const Contact& contact = input.materials.contacts[c];
    catalogue.add(
        {"contact." + contact.name(), "resistance", contact.name(), InputLabel::Form::logarithm},
        "contact", {typical_contact, contact.resistance}, inverse::contact_error(c));
  }
}

}  // namespace wallflux::study::steady
