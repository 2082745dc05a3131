//! Where paths part: comparisons and matches.

use super::values::Value;
use super::{Open, Scope, Unfolded, Unfolder};
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::{Branch, End, Ground, Kind};
use crate::base::Span;
use crate::ir::{Arm, Comparison, Constant, Function, Op, Operator, Statement, Var, arm_for};

/// For each path, how many of them will run the same code in `statement`.
pub(super) fn copies(statement: &Statement, paths: &[Open<Scope>]) -> Vec<usize> {
    let Statement::Let { op: Op::Case(scrutinee, _), .. } = statement else {
        return vec![paths.len(); paths.len()];
    };
    let taken: Vec<_> = paths.iter().map(|path| path.holds[scrutinee].constructor()).collect();
    let copies = |own: &Option<usize>| {
        taken.iter().filter(|other| own.is_none() || other.is_none() || *other == own).count()
    };
    taken.iter().map(copies).collect()
}

impl<'u> Unfolder<'u> {
    /// Compares two numbers, and branches at once, so that the outcome is a known constructor.
    pub fn test(
        &mut self,
        comparison: Comparison,
        [a, b]: [Var; 2],
        span: Span,
    ) -> Vec<Open<Value>> {
        let boolean = self.graph.scalars.boolean;
        let answer = |holds: bool| Value::built(boolean, holds.into(), Vec::new());
        let difference = self.measure(a).minus(&self.measure(b));
        if let Some(difference) = difference.as_constant() {
            let holds = holds(comparison, difference);
            self.turns.entry(self.at).or_default().push((span, holds));
            return self.only(answer(holds));
        }
        let is_equation = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if is_equation && self.source.has_phases && self.graph.kind(a) == Some(Kind::Int) {
            return self.test_both_ways([a, b], comparison == Comparison::Equal, span);
        }
        let op = Op::Operator(Operator::Test(comparison), vec![a, b]);
        let outcome = self.assign(op, boolean, span, None);
        let (parent, mut branches, mut paths) = (self.close(End::Open), Vec::new(), Vec::new());
        for (holds, comparison) in [(true, comparison), (false, opposite(comparison))] {
            let body = self.start_child(parent);
            self.assume_comparison(comparison, &difference);
            self.turns.insert(body, vec![(span, holds)]);
            branches.push(Branch { constructor: Some(holds.into()), fields: Vec::new(), body });
            paths.push(Open { at: body, holds: answer(holds) });
        }
        self.set_end(parent, End::Branch(outcome, branches));
        paths
    }

    /// Tests whether two numbers are equal by testing their order, so that each path knows it.
    fn test_both_ways(
        &mut self,
        operands: [Var; 2],
        if_equal: bool,
        span: Span,
    ) -> Vec<Open<Value>> {
        let boolean = self.graph.scalars.boolean;
        let answer = |at, is_equal: bool| Open {
            at,
            holds: Value::built(boolean, (is_equal == if_equal).into(), Vec::new()),
        };
        let mut paths = Vec::new();
        for comparison in [Comparison::Less, Comparison::Greater] {
            // The numbers differ by no constant, so there are two paths, and the first is for `true`.
            let outcomes = self.test(comparison, operands, span);
            paths.push(answer(outcomes[0].at, false));
            self.at = outcomes[1].at;
        }
        paths.push(answer(self.at, true));
        paths
    }

    /// That `difference` compares so with zero.
    fn assume_comparison(&mut self, comparison: Comparison, difference: &Affine) {
        let (above, below) = (difference.clone(), difference.times(-1));
        let conclusions = match comparison {
            Comparison::Equal => vec![above, below],
            Comparison::Less => vec![below.shifted(-1)],
            Comparison::LessOrEqual => vec![below],
            Comparison::Greater => vec![above.shifted(-1)],
            Comparison::GreaterOrEqual => vec![above],
            Comparison::NotEqual => {
                for side in [above, below] {
                    self.assume(Ground::Test, vec![side.clone()], vec![side.shifted(-1)]);
                }
                return;
            }
        };
        self.assume(Ground::Test, Vec::new(), conclusions);
    }

    pub fn case(
        &mut self,
        function: &'u Function,
        scrutinee: Var,
        arms: &'u [Arm],
        span: Span,
        scope: &Scope,
    ) -> Unfolded<Vec<Open<Value>>> {
        let taken = match &scope[&scrutinee] {
            Value::Built(built) => {
                let taken = Taken {
                    arm: arm_for(arms, built.constructor),
                    fields: built.fields.clone(),
                    known: None,
                };
                vec![Open { at: self.at, holds: taken }]
            }
            &Value::Leaf(var) if self.graph.kind(var) == Some(Kind::Nat) => {
                self.match_nat(var, arms, span)
            }
            &Value::Leaf(var) => self.match_data(var, arms),
        };
        let mut outcomes = Vec::new();
        for Open { at, holds: Taken { arm, fields, known } } in taken {
            self.budget.spend(1 + scope.len() / 4)?;
            let mut scope = scope.clone();
            scope.extend(known.map(|known| (scrutinee, known)));
            self.bind(function, &arms[arm].fields, &fields, &mut scope);
            self.at = at;
            outcomes.extend(self.block(function, &arms[arm].body, scope)?);
        }
        Ok(outcomes)
    }

    fn match_nat(&mut self, var: Var, arms: &[Arm], span: Span) -> Vec<Open<Taken>> {
        let nat = self.graph.scalars.nat;
        let zero = self.constant(Constant::Nat(0), nat, span);
        let mut taken = Vec::new();
        for outcome in self.test(Comparison::Greater, [var, zero], span) {
            self.at = outcome.at;
            let constructor = outcome.holds.constructor().unwrap_or_default();
            let mut fields = Vec::new();
            if constructor == 1 {
                let one = self.constant(Constant::Nat(1), nat, span);
                let op = Op::Operator(Operator::Subtract, vec![var, one]);
                let measure = self.measure(var).shifted(-1);
                fields.push(Value::Leaf(self.assign(op, nat, span, Some(measure))));
            }
            let holds = Taken { arm: arm_for(arms, constructor), fields, known: None };
            taken.push(Open { at: self.at, holds });
        }
        taken
    }

    fn match_data(&mut self, var: Var, arms: &[Arm]) -> Vec<Open<Taken>> {
        let (parent, ty) = (self.close(End::Open), self.graph.type_of(var));
        let (mut branches, mut taken) = (Vec::new(), Vec::new());
        for (position, arm) in arms.iter().enumerate() {
            let body = self.start_child(parent);
            if self.kind(ty) == Some(Kind::List) {
                let length = self.measure(var);
                match [0, 1].map(|constructor| arm_for(arms, constructor) == position) {
                    [true, false] => self.assume_match(length.times(-1)),
                    [false, true] => self.assume_match(length.shifted(-1)),
                    _ => {}
                }
            }
            let vars = arm.constructor.map_or(Vec::new(), |known| self.fields(var, known));
            let fields: Vec<Value> = vars.iter().map(|&field| self.open(field)).collect();
            let known = arm.constructor.filter(|_| !self.recurs(ty));
            let known = known.map(|constructor| Value::built(ty, constructor, fields.clone()));
            branches.push(Branch { constructor: arm.constructor, fields: vars, body });
            taken.push(Open { at: body, holds: Taken { arm: position, fields, known } });
        }
        self.set_end(parent, End::Branch(var, branches));
        taken
    }

    fn assume_match(&mut self, conclusion: Affine) {
        self.assume(Ground::Match, Vec::new(), vec![conclusion]);
    }
}

/// An arm that a path takes.
struct Taken {
    arm: usize,
    fields: Vec<Value>,
    /// What the scrutinee has turned out to be.
    known: Option<Value>,
}

fn holds(comparison: Comparison, difference: i128) -> bool {
    match comparison {
        Comparison::Equal => difference == 0,
        Comparison::NotEqual => difference != 0,
        Comparison::Less => difference < 0,
        Comparison::LessOrEqual => difference <= 0,
        Comparison::Greater => difference > 0,
        Comparison::GreaterOrEqual => difference >= 0,
    }
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
    }
}
