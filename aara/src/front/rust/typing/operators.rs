//! Operators, casts and assignments.

use super::Typer;
use super::expressions::bare;
use crate::front::rust::tree::{
    Arithmetic, Comparison, ExprId, ExprKind, PatternId, PatternKind, Statement,
};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, UnOp};

pub(super) struct Pending {
    operator: Arithmetic,
    left: Ty,
    right: Ty,
    result: Ty,
}

enum Form {
    Arithmetic(Arithmetic),
    Update(Arithmetic),
    Compare(Comparison),
    And,
    Or,
}

fn form(operator: BinOp) -> Option<Form> {
    use Arithmetic::*;
    Some(match operator {
        BinOp::Add(_) => Form::Arithmetic(Add),
        BinOp::Sub(_) => Form::Arithmetic(Subtract),
        BinOp::Mul(_) => Form::Arithmetic(Multiply),
        BinOp::Div(_) => Form::Arithmetic(Divide),
        BinOp::Rem(_) => Form::Arithmetic(Remainder),
        BinOp::BitAnd(_) => Form::Arithmetic(BitAnd),
        BinOp::BitOr(_) => Form::Arithmetic(BitOr),
        BinOp::BitXor(_) => Form::Arithmetic(BitXor),
        BinOp::Shl(_) => Form::Arithmetic(ShiftLeft),
        BinOp::Shr(_) => Form::Arithmetic(ShiftRight),
        BinOp::AddAssign(_) => Form::Update(Add),
        BinOp::SubAssign(_) => Form::Update(Subtract),
        BinOp::MulAssign(_) => Form::Update(Multiply),
        BinOp::DivAssign(_) => Form::Update(Divide),
        BinOp::RemAssign(_) => Form::Update(Remainder),
        BinOp::BitAndAssign(_) => Form::Update(BitAnd),
        BinOp::BitOrAssign(_) => Form::Update(BitOr),
        BinOp::BitXorAssign(_) => Form::Update(BitXor),
        BinOp::ShlAssign(_) => Form::Update(ShiftLeft),
        BinOp::ShrAssign(_) => Form::Update(ShiftRight),
        BinOp::Eq(_) => Form::Compare(Comparison::Equal),
        BinOp::Ne(_) => Form::Compare(Comparison::NotEqual),
        BinOp::Lt(_) => Form::Compare(Comparison::Less),
        BinOp::Le(_) => Form::Compare(Comparison::LessOrEqual),
        BinOp::Gt(_) => Form::Compare(Comparison::Greater),
        BinOp::Ge(_) => Form::Compare(Comparison::GreaterOrEqual),
        BinOp::And(_) => Form::And,
        BinOp::Or(_) => Form::Or,
        _ => return None,
    })
}

impl Arithmetic {
    /// The method of the operator's trait.
    pub fn method(self) -> &'static str {
        ["add", "sub", "mul", "div", "rem", "bitand", "bitor", "bitxor", "shl", "shr"]
            [self as usize]
    }
}

impl Typer<'_> {
    pub(super) fn unary(&mut self, unary: &syn::ExprUnary) -> ExprId {
        let operand = self.infer(&unary.expr);
        let (kind, method, span) = match unary.op {
            UnOp::Deref(star) => return self.dereference(operand, star.span),
            UnOp::Not(bang) => (ExprKind::Not(operand), "not", bang.span),
            other => (ExprKind::Negate(operand), "neg", other.span()),
        };
        let ty = self.solver.variables.peeled(&self.type_of(operand));
        self.overloaded(method, operand, Vec::new(), span)
            .unwrap_or_else(|| self.add(kind, ty, span))
    }

    pub(super) fn binary(&mut self, binary: &syn::ExprBinary) -> ExprId {
        let (span, bool) = (binary.op.span(), Ty::from(Head::Bool));
        let form = form(binary.op);
        let (left, right) = match form {
            Some(Form::And | Form::Or) => {
                (self.check(&binary.left, &bool), self.check(&binary.right, &bool))
            }
            _ => (self.infer(&binary.left), self.infer(&binary.right)),
        };
        match form {
            Some(Form::And) => self.add(ExprKind::And(left, right), bool, span),
            Some(Form::Or) => self.add(ExprKind::Or(left, right), bool, span),
            Some(Form::Compare(comparison)) => self.compare(comparison, left, right, span),
            Some(Form::Arithmetic(operator)) => {
                self.overloaded(operator.method(), left, vec![right], span).unwrap_or_else(|| {
                    let result = self.operation(operator, left, right);
                    self.add(ExprKind::Arithmetic(operator, left, right), result, span)
                })
            }
            Some(Form::Update(operator)) => self
                .overloaded(&format!("{}_assign", operator.method()), left, vec![right], span)
                .unwrap_or_else(|| {
                    self.operation(operator, left, right);
                    self.add(ExprKind::Update(operator, left, right), Ty::unit(), span)
                }),
            None => self.forget(vec![left, right], span),
        }
    }

    /// The call that an operator makes on a struct or an enum.
    fn overloaded(
        &mut self,
        method: &str,
        left: ExprId,
        others: Vec<ExprId>,
        span: Span,
    ) -> Option<ExprId> {
        self.view.data_of(&self.solver.variables.peeled(&self.type_of(left)))?;
        self.operator_method(left, method, others, span)
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let (a, b) = (
            self.solver.variables.peeled(&self.type_of(left)),
            self.solver.variables.peeled(&self.type_of(right)),
        );
        let is_telling = |ty: &Ty| ty.is_scalar() || self.solver.variables.is_integer(ty);
        if is_telling(&a) || is_telling(&b) || a.head() == b.head() {
            self.unify(&a, &b);
        }
        self.add(ExprKind::Compare(comparison, left, right), Head::Bool.into(), span)
    }

    fn operation(&mut self, operator: Arithmetic, left: ExprId, right: ExprId) -> Ty {
        let result = self.fresh();
        let pending = Pending {
            operator,
            left: self.type_of(left),
            right: self.type_of(right),
            result: result.clone(),
        };
        if !self.resume_operation(&pending) {
            self.operations.push(pending);
        }
        result
    }

    /// Whether some operation that waited could be typed now.
    pub(super) fn resume_operations(&mut self) -> bool {
        let before = self.solver.variables.checkpoint();
        let mut operations = std::mem::take(&mut self.operations);
        operations.retain(|pending| !self.resume_operation(pending));
        self.operations = operations;
        self.solver.variables.checkpoint() != before
    }

    fn resume_operation(&mut self, pending: &Pending) -> bool {
        let variables = &mut self.solver.variables;
        let (left, right) = (variables.peeled(&pending.left), variables.peeled(&pending.right));
        if variables.is_open(&left) {
            return false;
        }
        let is_number = |ty: &Ty| ty.is_scalar() || matches!(ty.head(), Head::Variable(_));
        if is_number(&left) && is_number(&right) || matches!(left.head(), Head::Parameter(_)) {
            variables.unify(&pending.result, &left);
        }
        if variables.is_open(&right) {
            return false;
        }
        if is_number(&left)
            && !matches!(pending.operator, Arithmetic::ShiftLeft | Arithmetic::ShiftRight)
        {
            variables.unify(&left, &right);
        }
        true
    }

    pub(super) fn cast(&mut self, cast: &syn::ExprCast) -> ExprId {
        let (operand, ty) = (self.infer(&cast.expr), self.written(&cast.ty));
        if let syn::Type::Ptr(_) = *cast.ty {
            // What it points to could change at any later time.
            if *self.type_of(operand).head() == Head::Ref(Mutability::Mutable) {
                return self.refuse_pointer(cast.as_token.span);
            }
            return self.add(ExprKind::Forget(vec![operand]), ty, cast.as_token.span);
        }
        if !ty.is_scalar() {
            let coerced = self.coerce(operand, &ty);
            return self.add(
                ExprKind::Block(None, Vec::new(), Some(coerced)),
                ty,
                cast.as_token.span,
            );
        }
        if matches!(bare(&cast.expr), Expr::Lit(_)) {
            self.unify(&self.type_of(operand), &ty);
        }
        self.add(ExprKind::Cast(operand), ty, cast.as_token.span)
    }

    pub(super) fn assign(&mut self, assign: &syn::ExprAssign) -> ExprId {
        let span = assign.eq_token.span;
        match bare(&assign.left) {
            Expr::Tuple(_) | Expr::Infer(_) => {
                let (value, mut assignments) = (self.infer(&assign.right), Vec::new());
                let pattern = self.scoped(|typer| {
                    typer.destructure(&assign.left, &typer.type_of(value), &mut assignments)
                });
                assignments
                    .insert(0, Statement::Let { pattern, value: Some(value), otherwise: None });
                self.add(ExprKind::Block(None, assignments, None), Ty::unit(), span)
            }
            left if is_pattern(left) => self.refuse_destructuring(span),
            left => {
                let place = self.infer(left);
                let value = self.check(&assign.right, &self.type_of(place));
                self.add(ExprKind::Assign(place, value), Ty::unit(), span)
            }
        }
    }

    /// `(a, b) = value` is `let (x, y) = value; a = x; b = y`.
    fn destructure(&mut self, left: &Expr, ty: &Ty, assignments: &mut Vec<Statement>) -> PatternId {
        let kind = match bare(left) {
            Expr::Infer(_) => PatternKind::Any,
            Expr::Tuple(tuple) => {
                let types: Vec<Ty> = tuple.elems.iter().map(|_| self.fresh()).collect();
                let is_tuple = self.unify(ty, &Ty::tuple(types.clone()));
                let parts = tuple
                    .elems
                    .iter()
                    .zip(&types)
                    .map(|(part, ty)| self.destructure(part, ty, assignments));
                if is_tuple {
                    PatternKind::Construct(0, parts.enumerate().collect())
                } else {
                    PatternKind::Unseen(parts.collect())
                }
            }
            left if is_pattern(left) => {
                assignments.push(Statement::Expr(self.refuse_destructuring(left.span())));
                PatternKind::Any
            }
            left => {
                let (local, place) =
                    (self.declare(String::new(), ty.clone(), false), self.infer(left));
                let span = self.body[place].span;
                let part = self.add(ExprKind::Local(local), ty.clone(), span);
                let part = self.coerce(part, &self.type_of(place));
                assignments.push(Statement::Expr(self.add(
                    ExprKind::Assign(place, part),
                    Ty::unit(),
                    span,
                )));
                PatternKind::Bind(local, None, None)
            }
        };
        self.add_pattern(kind, ty.clone())
    }

    fn refuse_destructuring(&mut self, span: Span) -> ExprId {
        self.refuse(
            span,
            "an assignment can take apart only a tuple, without `..`",
            "use `let`, and then assign each part",
        )
    }
}

fn is_pattern(left: &Expr) -> bool {
    matches!(left, Expr::Array(_) | Expr::Call(_) | Expr::Struct(_) | Expr::Range(_))
}
