#pragma once

#include "inverse/steady/inputs/pattern.hpp"
#include "inverse/steady/inputs/uncertain_input.hpp"
#include "study/steady/case.hpp"
#include "study/steady/model/meshed_part.hpp"

/// Every input of a steady case that may be wrong, whether its uncertainty is stated or not.
namespace wallflux::study::steady {

/// What an input is called, and how its errors read.
struct InputLabel {
  enum class Form {
    amount,     ///< In `unit`.
    share,      ///< The input is wrong by the factor 1 + error.
    logarithm,  ///< By the factor exp(error).
  };

  std::string table;  ///< "surface.top"; empty for an input that users never see.
  std::string key;    ///< "offset"
  std::string owner;  ///< "top"
  Form form = Form::amount;
  std::string unit;
  /// The unknowns' names among the corrections. Without them, one unknown goes by `key`, and
  /// several are a pattern, of which the rms is given.
  std::vector<std::string> unknowns;
};

class InputCatalogue {
 public:
  InputCatalogue() = default;
  /// The part must be complete. A method without bands gets no inputs.
  InputCatalogue(const SteadyCase& input, MeshedPart& part);

  const inverse::UncertainInputs& inputs() const { return inputs_; }
  const std::vector<InputLabel>& labels() const { return labels_; }

  struct Sizes {
    double typical = 0;  ///< In the label's form.
    double value = 1;    ///< Of the input, by which a stated share or amount is converted.
  };
  /// `source` is its line in the budget.
  void add(InputLabel label, const std::string& source, Sizes sizes, inverse::UncertainInput input);
  inverse::UncertainInput& last() { return inputs_.back(); }
  bool is_stated(const std::string& table, const std::string& key) const {
    return stated_.contains(table + "." + key);
  }
  /// Shared by all inputs on these nodes.
  std::shared_ptr<const inverse::Pattern> pattern_on(const bem::Boundary& boundary,
                                                     const std::vector<int>& nodes);

 private:
  Uncertainties stated_;
  inverse::UncertainInputs inputs_;
  std::vector<InputLabel> labels_;
  std::map<std::vector<int>, std::shared_ptr<const inverse::Pattern>> patterns_;
};

/// The catalogue's parts: the materials, the known conditions of every surface, and the
/// instruments.
void add_material_inputs(const SteadyCase& input, const MeshedPart& part,
                         InputCatalogue& catalogue);
void add_condition_inputs(const SteadyCase& input, const MeshedPart& part,
                          InputCatalogue& catalogue);
void add_instrument_inputs(const MeshedPart& part, InputCatalogue& catalogue);

}  // namespace wallflux::study::steady
