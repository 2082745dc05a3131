//! Orders, and ways to tidy them. A tick is one comparison or one item priced.

#![deny(warnings, missing_docs)]

fn with_tax(kind: &str, cents: i64) -> i64 {
    if kind == "food" { cents } else { cents * 6 / 5 }
}

raml_runtime::raml! {
    #![export(model)]

    #[serde(rename_all = "camelCase")]
    pub type item = { r#type : string; unit_cents : int }

    #[serde(rename_all = "camelCase")]
    pub type order = { order_id : int; customer_id : int; items : item list }

    type verdict = Keep | Merge

    extern with_tax (kind : &string) (cents : int) : int = with_tax cost 1

    pub fun total order = List.fold_left (fun sum item => sum + with_tax item.r#type item.unit_cents) 0 order.items

    pub fun sort_by (key : 'a -> int) xs = List.sort (fun a b => tick 1; compare (key a) (key b)) xs

    fun judge (a : int) b = tick 1; if a = b then Merge else Keep

    /// One value for each key: the `merge` of all that have it.
    pub fun group_by key merge xs =
        let rec gather current rest = case rest {
            | [] => [current]
            | next :: rest => case judge (key current) (key next) {
                | Merge => gather (merge current next) rest
                | Keep => current :: gather next rest
            }
        } in
        case sort_by key xs { [] => [] | first :: rest => gather first rest }

    pub fun dedupe orders = group_by (fun order => order.order_id) (fun first _ => first) orders
}

/// What is in the warehouse, in plain Rust.
#[raml_runtime::bounded(export)]
pub mod stock {
    use std::collections::BTreeMap;

    /// The batches of each article, by their sizes.
    #[derive(Default)]
    pub struct Stock {
        batches: BTreeMap<u32, Vec<u32>>,
    }

    impl Stock {
        /// Adds a batch.
        pub fn receive(&mut self, article: u32, count: u32) {
            self.batches.entry(article).or_default().push(count);
        }

        /// Shows each article with how many there are.
        pub fn visit(&self, mut show: impl FnMut(u32, u32)) {
            for (&article, batches) in &self.batches {
                show(article, total(batches));
            }
        }
    }

    fn total(batches: &[u32]) -> u32 {
        batches.iter().sum()
    }
}
