//! The value of a formula, read straight from its text.

use super::sizes::Sizes;
use aara::Rational;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Exact,
    /// Each size and logarithm is taken a little larger, as the inside of `O(...)` is.
    Loose,
    /// Each size is 1 and each term is added, which gives the total of the coefficients.
    Coefficients,
}

/// `None` if it mentions a size that `sizes` lacks.
pub fn evaluate(formula: &str, sizes: &Sizes, reading: Reading) -> Option<Rational> {
    let mut reader = Reader { rest: formula, sizes, reading };
    let value = reader.sum()?;
    assert_eq!(reader.rest, "", "in {formula}");
    Some(value)
}

struct Reader<'a> {
    rest: &'a str,
    sizes: &'a Sizes,
    reading: Reading,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Rational> {
        let mut sum = if self.rest.starts_with('-') { 0.into() } else { self.product()? };
        loop {
            sum = if self.eat("+") || self.reading == Reading::Coefficients && self.eat("-") {
                &sum + &self.product()?
            } else if self.eat("-") {
                &sum - &self.product()?
            } else {
                return Some(sum);
            };
        }
    }

    fn product(&mut self) -> Option<Rational> {
        let mut product = self.power()?;
        loop {
            product = if self.eat("*") {
                &product * &self.power()?
            } else if self.eat("/") {
                &product / &self.power()?
            } else {
                return Some(product);
            };
        }
    }

    fn power(&mut self) -> Option<Rational> {
        let base = self.atom()?;
        let exponent = if self.eat("^") { self.digits().parse().unwrap() } else { 1 };
        Some((0..exponent).fold(1.into(), |power, _| &power * &base))
    }

    fn digits(&mut self) -> &str {
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let digits;
        (digits, self.rest) = self.rest.split_at(end);
        digits
    }

    fn atom(&mut self) -> Option<Rational> {
        self.rest = self.rest.trim_start();
        let outer = self.reading;
        let size = if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(crate::fraction(self.digits()));
        } else if self.eat("(") {
            return self.closed();
        } else if self.eat("log(") {
            let (value, mut digits, mut power) = (self.closed()?, 0, Rational::from(1));
            while power <= value {
                (digits, power) = (digits + 1, &power + &power);
            }
            return Some((digits + i32::from(outer != Reading::Exact)).into());
        } else if self.eat("max(0,") {
            self.reading = if outer == Reading::Loose { Reading::Exact } else { outer };
            let distance = self.closed()?.max(0.into());
            self.reading = outer;
            distance
        } else {
            self.named()?
        };
        Some(if outer == Reading::Loose { &size + &1.into() } else { size })
    }

    fn closed(&mut self) -> Option<Rational> {
        self.rest = self.rest.trim_start();
        let value = self.sum()?;
        self.eat(")").then_some(value)
    }

    fn named(&mut self) -> Option<Rational> {
        if self.eat("N") {
            return Some(self.sizes.nodes.into());
        }
        let is_whole_name = |name: &str| {
            let after = self.rest.strip_prefix(name);
            after.is_some_and(|after| {
                after.is_empty() || after.starts_with([' ', '*', '/', '^', ')'])
            })
        };
        let mut all = self.sizes.unsigned.iter().chain(&self.sizes.signed);
        let (name, value) = all.find(|(name, _)| is_whole_name(name))?;
        self.rest = &self.rest[name.len()..];
        Some(if self.reading == Reading::Coefficients { 1.into() } else { value.clone() })
    }
}

#[test]
fn formulas_have_their_usual_values() {
    let mut sizes = Sizes::default();
    sizes.unsigned.insert("|xs|".to_owned(), 8.into());
    sizes.signed.insert("n".to_owned(), (-2).into());
    let value = |formula, reading| evaluate(formula, &sizes, reading).map(|v| v.to_string());
    assert_eq!(value("1/2*|xs|^2 - 1/2*|xs| + max(0, n)", Reading::Exact).unwrap(), "28");
    assert_eq!(value("max(0, -n + 1)*log(|xs|)", Reading::Exact).unwrap(), "12");
    assert_eq!(value("|xs|*max(0, n)", Reading::Loose).unwrap(), "9");
    assert_eq!(value("3*|xs|^2 - |xs|", Reading::Coefficients).unwrap(), "4");
    assert_eq!(value("|ys|", Reading::Exact), None);
}
