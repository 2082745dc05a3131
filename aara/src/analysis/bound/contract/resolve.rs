//! Finds what a written formula means for a function's parameters.

use super::{Contract, Declared};
use crate::analysis::bound::{Affine, ClosedForm, Namer, Order, Quantity, Size};
use crate::analysis::potential::Indices;
use crate::base::limits::TERMS;
use crate::base::polynomial::{Polynomial, factors};
use crate::base::wording::{did_you_mean, quoted_list};
use crate::base::{Diagnostic, Rational};
use crate::front::raml::syntax::formula::{Form, Formula, Operand};
use crate::ir::TypeId;

/// This many of the parameters' sizes are offered in place of one that they do not have.
const MOST_OFFERED: usize = 12;

impl Contract {
    /// Finds the sizes that `formula` names among those of the parameters.
    pub fn resolve(
        formula: &Formula,
        parameters: &[TypeId],
        namer: &Namer,
        indices: &Indices<'_>,
    ) -> Result<Self, Diagnostic> {
        let is_bare = formula.polynomial == Polynomial::variable(0);
        let order = match &formula.variables[..] {
            [Operand { form: Form::Order(inner), .. }] if is_bare => Some(inner),
            _ => None,
        };
        let quantity = |operand: &Operand| match namer.find(&operand.text, parameters, indices) {
            Some(quantity) => Ok(quantity),
            None if operand.text == "N" && order.is_some() => Ok(Quantity::total()),
            None => Err(unknown(operand, namer.all(parameters, indices))),
        };
        let resolver = Resolver { quantity: &quantity, is_order: order.is_some() };
        let declared = match order {
            Some(inner) => Declared::Order(Order::of(&resolver.formula(inner, false)?)),
            None => Declared::AtMost(resolver.formula(formula, false)?),
        };
        Ok(Self { declared, span: formula.span })
    }
}

impl ClosedForm {
    /// What `formula` means, if `quantity` tells what each name in it does.
    pub fn resolve(
        formula: &Formula,
        quantity: &dyn Fn(&Operand) -> Result<Quantity, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        Resolver { quantity, is_order: false }.formula(formula, false)
    }
}

struct Resolver<'a> {
    quantity: &'a dyn Fn(&Operand) -> Result<Quantity, Diagnostic>,
    is_order: bool,
}

impl Resolver<'_> {
    fn formula(&self, formula: &Formula, in_log: bool) -> Result<ClosedForm, Diagnostic> {
        let operands = formula.variables.iter().map(|operand| self.operand(operand, in_log));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        let terms = formula.polynomial.terms().map(|(powers, _)| {
            factors(powers).map(|&i| operands[i].0.terms().len()).fold(1, usize::saturating_mul)
        });
        TERMS.check(terms.fold(0, usize::saturating_add), formula.span)?;
        let resolved = formula.polynomial.substituted(|&i| operands[i].0.clone());
        if self.is_order && resolved.terms().any(|(_, coefficient)| coefficient.is_negative()) {
            return Err(Diagnostic::error(formula.span, "an order of growth subtracts nothing")
                .help("leave out the lower terms, or write a difference as `max(0, a - b)`"));
        }
        Ok(ClosedForm(resolved))
    }

    fn operand(&self, operand: &Operand, in_log: bool) -> Result<ClosedForm, Diagnostic> {
        let refuse =
            |problem: &str, help: &str| Err(Diagnostic::error(operand.span, problem).help(help));
        match &operand.form {
            Form::Size => match (self.quantity)(operand)? {
                signed if signed.is_signed() => refuse(
                    &format!("`{}` can be negative, so it is not a size", signed.name),
                    &format!("write `max(0, {})`", signed.name),
                ),
                quantity => Ok(ClosedForm::of(Size::Count(quantity))),
            },
            Form::Distance(inner) => Ok(ClosedForm::distance(&self.affine(inner)?)),
            Form::Log(_) if in_log => {
                refuse("a logarithm cannot contain another", "leave out one `log`")
            }
            Form::Log(inner) => Ok(ClosedForm::log(self.formula(inner, true)?)),
            Form::Order(_) => refuse(
                "`O(...)` goes around a whole bound",
                "write, for example, `#[bound(O(|a|*|b| + |c|))]`",
            ),
        }
    }

    fn affine(&self, formula: &Formula) -> Result<Affine, Diagnostic> {
        let is_size = |operand: &Operand| matches!(operand.form, Form::Size);
        if formula.polynomial.degree() > 1 || !formula.variables.iter().all(is_size) {
            return Err(Diagnostic::error(formula.span, "a distance must be linear").help(
                "in `max(0, ...)`, add and subtract numbers and lengths, as in `hi - 2*lo + 1`",
            ));
        }
        let quantities = formula.variables.iter().map(self.quantity);
        let quantities = quantities.collect::<Result<Vec<_>, _>>()?;
        Ok(formula.polynomial.substituted(|&i| Affine::variable(quantities[i].clone())))
    }
}

fn unknown(written: &Operand, all: impl Iterator<Item = Quantity>) -> Diagnostic {
    let as_size = |quantity: Quantity| {
        ClosedForm::distance(&Affine::term(vec![(quantity, 1)], Rational::ONE)).to_string()
    };
    let names: Vec<String> = all.take(MOST_OFFERED).map(as_size).collect();
    let (barred, cut_off) =
        (format!("|{}|", written.text), format!("max(0, {})", written.text.trim_matches('|')));
    let help = if written.text == "N" {
        "`N` has a meaning only in an order of growth, as in `#[bound(O(N))]`".to_owned()
    } else if names.contains(&barred) {
        format!("a length is written `{barred}`")
    } else if names.contains(&cut_off) {
        format!("a signed number is written `{cut_off}`")
    } else if names.is_empty() {
        "no parameter has one: lists, trees, strings, arrays and whole numbers do".to_owned()
    } else {
        did_you_mean(&written.text, names.iter().map(String::as_str))
            .unwrap_or_else(|| format!("the parameters have {}", quoted_list(&names)))
    };
    Diagnostic::error(written.span, "this is not a size of any parameter").help(help)
}
