//! A request handler whose database calls are budgeted before the first one is made.

use raml_runtime::{List, Text, raml};
use std::collections::HashMap;
use std::rc::Rc;

/// Stands in for a connection.
#[derive(Clone)]
pub struct Database(Rc<HashMap<&'static str, i64>>);

fn price_of(database: Database, sku: Text) -> Option<i64> {
    database.0.get(sku.as_str()).copied()
}

raml! {
    extern type database = Database
    extern price : database -> string -> int option = price_of cost 50

    pub type line = { sku : string; quantity : int }
    pub type order = { lines : line list; cancelled : bool }
    pub type response = Total of int | UnknownSku of string

    fun add_line db response line = case response {
        | UnknownSku _ => response
        | Total sum => case price db line.sku {
            | Some each => tick 1; Total (sum + each * line.quantity)
            | None => UnknownSku line.sku
        }
    }

    /// Prices every line of the orders that still stand. An order has a price of its own, so that
    /// a million empty ones do not fit the budget.
    #[bound(|orders| + 51*sum(|orders[*].lines|))]
    pub fun checkout db orders =
        let standing = List.filter (fun order => tick 1; not order.cancelled) orders in
        List.fold_left (fun so_far order => List.fold_left (add_line db) so_far order.lines) (Total 0) standing
}

fn main() {
    let database = Database(Rc::new(HashMap::from([("pen", 150), ("ink", 900)])));
    let order = |skus: &[&str]| Order {
        lines: skus.iter().map(|&sku| Line { sku: sku.into(), quantity: 2 }).collect(),
        cancelled: false,
    };
    let requests = [
        List::from([order(&["pen", "ink"]), order(&["pen"])]),
        List::from([order(&["pen", "quill"])]),
        List::from([order(&["pen"; 500])]),
    ];
    println!("a request costs at most {}", checkout::BOUND);
    for orders in requests {
        match checkout::within(1_000.into(), database.clone(), orders) {
            Ok((Response::Total(cents), cost)) => {
                println!("200 {cents} cents, cost {}", cost.ticks())
            }
            Ok((Response::UnknownSku(sku), _)) => println!("404 no such product: {sku}"),
            Err(refusal) => println!("413 {refusal}"),
        }
    }
}
