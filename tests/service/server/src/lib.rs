//! A request handler that refuses what it cannot afford, and says what the rest cost.

#![deny(warnings)]

use orders::stock::Stock;
use raml_runtime::{Cost, List, OverBudget, Ticks, bounded, with_nesting_limit};
use serde::{Deserialize, Serialize};

raml_runtime::raml! {
    import orders::model

    #[serde(rename_all = "camelCase")]
    pub type customer = { id : int; total_cents : int }

    /// What each customer has spent, the most first.
    #[bound(O(N * log(N)))]
    pub fun ranking orders =
        dedupe orders
        |> List.map (fun order => { id = order.customer_id; total_cents = total order })
        |> group_by (fun own => own.id) (fun a b => { a with total_cents = a.total_cents + b.total_cents })
        |> sort_by (fun own => - own.total_cents)
}

/// The articles of which fewer than `least` are left, once these deliveries are in.
#[bounded(import(orders::stock))]
#[bound(O(N * log(N)))]
pub fn running_low(stock: &mut Stock, deliveries: &[(u32, u32)], least: u32) -> Vec<u32> {
    for &(article, count) in deliveries {
        stock.receive(article, count);
    }
    let mut low = Vec::new();
    stock.visit(|article, count| low.extend((count < least).then_some(article)));
    low
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    tick_budget: Ticks,
    orders: List<orders::Order>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Response {
    Ranked { customers: List<Customer>, cost: Cost },
    Refused(OverBudget),
    Invalid(String),
}

pub fn handle(body: &str) -> String {
    let response = match with_nesting_limit(8, || serde_json::from_str(body)) {
        Ok(Request { tick_budget, orders }) => match ranking::within(tick_budget, orders) {
            Ok((customers, cost)) => Response::Ranked { customers, cost },
            Err(refusal) => Response::Refused(refusal),
        },
        Err(error) => Response::Invalid(error.to_string()),
    };
    serde_json::to_string(&response).expect("every response is JSON")
}
