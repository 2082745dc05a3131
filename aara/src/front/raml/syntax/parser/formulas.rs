//! Polynomials: a declared bound, a machine's time, an extern's cost.

use super::{Kind, Parsed, Parser};
use crate::base::limits::{DEGREE, DIGITS, TERMS};
use crate::base::polynomial::Polynomial;
use crate::base::{Diagnostic, Rational};
use crate::front::raml::syntax::ast::{Formula, Name};

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let start = self.peek().span;
        let mut variables = Vec::new();
        let polynomial = self.sum(&mut variables)?;
        Ok(Formula { polynomial, variables, span: self.since(start) })
    }

    fn sum(&mut self, variables: &mut Vec<Name>) -> Parsed<Polynomial> {
        self.nested(|parser| {
            parser.deepen()?;
            let mut sum = Polynomial::default();
            let mut negative = parser.eat("-");
            loop {
                let sign = Rational::from(if negative { -1 } else { 1 });
                sum.add_scaled(&parser.product(variables)?, &sign);
                TERMS.check(sum.terms().len(), parser.peek().span)?;
                negative = parser.eat("-");
                if !negative && !parser.eat("+") {
                    return Ok(sum);
                }
            }
        })
    }

    fn product(&mut self, variables: &mut Vec<Name>) -> Parsed<Polynomial> {
        let mut product = self.power(variables)?;
        while self.at("*") || self.at("/") {
            let divides = self.bump().text == "/";
            let start = self.peek().span;
            let mut factor = self.power(variables)?;
            if divides {
                let divisor = factor.as_constant().filter(|divisor| !divisor.is_zero());
                let divisor = divisor.ok_or_else(|| {
                    Diagnostic::error(self.since(start), "a divisor must be a number other than 0")
                })?;
                factor = Polynomial::constant(&Rational::ONE / &divisor);
            }
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    fn multiply(&self, left: &Polynomial, right: &Polynomial) -> Parsed<Polynomial> {
        let span = self.tokens[self.position - 1].span;
        DEGREE.check(left.degree() + right.degree(), span)?;
        TERMS.check(left.terms().len() * right.terms().len(), span)?;
        let product = left.times(right);
        let words = product.terms().map(|(_, coefficient)| coefficient.extra_words()).max();
        DIGITS.check(words.unwrap_or(0) * 19, span)?;
        Ok(product)
    }

    fn power(&mut self, variables: &mut Vec<Name>) -> Parsed<Polynomial> {
        let base = self.factor(variables)?;
        if !self.eat("^") {
            return Ok(base);
        }
        let one = Polynomial::constant(Rational::ONE);
        (0..self.degree()?).try_fold(one, |power, _| self.multiply(&power, &base))
    }

    fn factor(&mut self, variables: &mut Vec<Name>) -> Parsed<Polynomial> {
        let token = self.peek();
        if matches!(token.kind, Kind::Whole | Kind::Decimal) {
            DIGITS.check(token.text.len(), token.span)?;
            let value = Rational::from_decimal(token.text, DIGITS.most);
            let value = value.ok_or_else(|| self.expected("a decimal number of moderate size"))?;
            self.bump();
            return Ok(Polynomial::constant(value));
        }
        if self.eat("(") {
            let inner = self.sum(variables)?;
            self.expect(")")?;
            return Ok(inner);
        }
        let size = self.size()?;
        let known = variables.iter().position(|other| other.text == size.text);
        Ok(Polynomial::variable(known.unwrap_or_else(|| {
            variables.push(size);
            variables.len() - 1
        })))
    }

    /// `n`, `p.0`, `|xs|` or `count(Node in t)`. What it means is for the analysis to say.
    fn size(&mut self) -> Parsed<Name> {
        let first = self.position;
        if self.eat("|") {
            while !self.eat("|") {
                if matches!(self.peek().text, "" | ")" | "+" | "^") {
                    return Err(self.expected("`|`"));
                }
                self.bump();
            }
        } else {
            self.name(Kind::Lower, "a number, or a size such as `|xs|`")?;
            while self.eat(".") {
                self.bump();
            }
            let mut depth = 0_usize;
            while depth > 0 || self.at("(") && self.position == first + 1 {
                match self.bump().text {
                    "(" => depth += 1,
                    ")" => depth -= 1,
                    "" => return Err(self.expected("`)`")),
                    _ => {}
                }
            }
        }
        let text = self.tokens[first..self.position].iter().map(|token| token.text).collect();
        Ok(Name { text, span: self.since(self.tokens[first].span) })
    }
}
