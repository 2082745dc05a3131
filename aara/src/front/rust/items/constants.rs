//! The values of constant integers.

use super::{Crate, Definition, FunctionId, FunctionKind, ModuleId, Resolved, name_of};
use crate::front::rust::types::Int;
use syn::{BinOp, Expr, Lit, UnOp};

impl Crate {
    /// The value of `expr`, if it is arithmetic on literals and constants in view.
    pub fn evaluate(&self, module: ModuleId, expr: &Expr) -> Option<i128> {
        const MOST_OPERATIONS: usize = 200;
        self.evaluate_within(module, expr, &mut { MOST_OPERATIONS })
    }

    pub fn value_of(&self, constant: FunctionId) -> Option<i128> {
        let function = self.function(constant);
        self.signature(constant).result.int()?;
        self.evaluate(function.module, definition(&function)?)
    }

    fn evaluate_within(&self, module: ModuleId, expr: &Expr, fuel: &mut usize) -> Option<i128> {
        *fuel = fuel.checked_sub(1)?;
        match expr {
            Expr::Lit(literal) => match &literal.lit {
                Lit::Int(int) => int.base10_parse().ok(),
                Lit::Byte(byte) => Some(byte.value().into()),
                _ => None,
            },
            Expr::Paren(inner) => self.evaluate_within(module, &inner.expr, fuel),
            Expr::Group(inner) => self.evaluate_within(module, &inner.expr, fuel),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
                self.evaluate_within(module, &unary.expr, fuel)?.checked_neg()
            }
            Expr::Cast(cast) => {
                let syn::Type::Path(ty) = &*cast.ty else { return None };
                let int = Int::named(&name_of(ty.path.get_ident()?))?;
                let room = int.fewest_bits().min(64) - u32::from(int.is_signed);
                self.evaluate_within(module, &cast.expr, fuel)
                    .filter(|value| (0..1 << room).contains(value))
            }
            Expr::Binary(binary) => {
                let left = self.evaluate_within(module, &binary.left, fuel)?;
                apply(binary.op, left, self.evaluate_within(module, &binary.right, fuel)?)
            }
            Expr::Path(path) => {
                let names: Vec<String> =
                    path.path.segments.iter().map(|own| name_of(&own.ident)).collect();
                let Resolved::Defined(Definition::Function(id)) =
                    self.resolve_value(module, &names)
                else {
                    let [.., ty, name] = &names[..] else { return None };
                    return integer_constant(Int::named(ty)?, name);
                };
                let function = self.function(id);
                self.evaluate_within(function.module, definition(&function)?, fuel)
            }
            _ => None,
        }
    }
}

fn definition(constant: &super::Function) -> Option<&Expr> {
    match (&constant.kind, &constant.block.as_ref()?.stmts[..]) {
        (FunctionKind::Constant, [syn::Stmt::Expr(value, None)]) => Some(value),
        _ => None,
    }
}

fn integer_constant(int: Int, name: &str) -> Option<i128> {
    match name {
        "MIN" => Some(int.range()?.0),
        "MAX" => Some(int.range()?.1),
        "BITS" => int.range().map(|_| int.most_bits().into()),
        _ => None,
    }
}

fn apply(operator: BinOp, left: i128, right: i128) -> Option<i128> {
    match operator {
        BinOp::Add(_) => left.checked_add(right),
        BinOp::Sub(_) => left.checked_sub(right),
        BinOp::Mul(_) => left.checked_mul(right),
        BinOp::Div(_) => left.checked_div(right),
        BinOp::Rem(_) => left.checked_rem(right),
        // Any other shift to the left may lose bits, or reach the sign.
        BinOp::Shl(_) if left == 1 && (0..63).contains(&right) && ![7, 15, 31].contains(&right) => {
            Some(1 << right)
        }
        BinOp::BitAnd(_) => Some(left & right),
        BinOp::BitOr(_) => Some(left | right),
        BinOp::Shr(_) => left.checked_shr(right.try_into().ok()?),
        _ => None,
    }
}
