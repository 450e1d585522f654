#pragma once

#include <string>
#include <vector>

#include "inverse/correlation/curve_fit.hpp"

/// The models that a table can be fitted with.
namespace wallflux::inverse {

struct Factor {
  std::string name;
  std::vector<double> values;
};

/// C times each factor to the power of a coefficient that has the factor's name.
CurveProblem power_law(std::vector<Factor> factors, std::vector<double> response);

/// Every name in the formula that is not a factor is a coefficient, which starts at 1.
CurveProblem formula_law(const std::string& formula, std::vector<Factor> factors,
                         std::vector<double> response);

/// A form of Silieti (2004), chapter 9.
struct NamedForm {
  std::string name;
  std::string equation;  ///< Its number there.
  std::string formula;
  std::vector<std::string> factors;
  std::vector<double> starts;  ///< In the order in which the coefficients first appear.
};
const std::vector<NamedForm>& named_forms();

/// `factors` are in the form's order.
CurveProblem named_law(const NamedForm& form, std::vector<Factor> factors,
                       std::vector<double> response);

}  // namespace wallflux::inverse
