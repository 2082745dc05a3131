use raml_runtime::{List, Ticks};
use serde_json::{Value, json};
use server::{Response, handle, ranking, running_low};

/// Orders of ten items in no order. One in ten is a repeat, and a customer has about four.
fn orders(count: u64) -> Value {
    let order = |position: u64| {
        let id = position * 7919 % (count - count / 10);
        let items: Vec<_> =
            (0..10).map(|i| json!({"type": "food", "unitCents": (id * 31 + i) % 97})).collect();
        json!({"orderId": id, "customerId": id * 613 % 241, "items": items})
    };
    (0..count).map(order).collect()
}

fn ask(budget: u64, orders: &Value) -> Response {
    serde_json::from_str(&handle(&json!({"tickBudget": budget, "orders": orders}).to_string()))
        .unwrap()
}

#[test]
fn the_answer_comes_with_its_cost() {
    let order = |id, customer, kind| json!({"orderId": id, "customerId": customer, "items": [{"type": kind, "unitCents": 100}]});
    let body = json!({"tickBudget": "100", "orders": [order(1, 7, "food"), order(2, 8, "toy"), order(1, 7, "food")]});
    let answer: Value = serde_json::from_str(&handle(&body.to_string())).unwrap();
    let customers = json!([{"id": 8, "totalCents": 120}, {"id": 7, "totalCents": 100}]);
    assert_eq!(answer["ranked"]["customers"], customers);
    assert!(answer["ranked"]["cost"]["ticks"].is_string(), "{answer}");
}

#[test]
fn a_request_over_its_budget_is_refused_and_the_bound_is_near_the_cost() {
    let orders = orders(1000);
    let Response::Refused(refusal) = ask(1000, &orders) else { panic!("it should be refused") };
    let Response::Ranked { cost, .. } = ask(refusal.bound().ceil() as u64, &orders) else {
        panic!("it fits")
    };
    println!("bound {}, cost {}", refusal.bound(), cost.ticks());
    assert!(
        cost.ticks() <= refusal.bound()
            && refusal.bound() <= Ticks::new(5 * cost.ticks().ceil(), 1)
    );
}

#[test]
fn threads_share_one_input() {
    let orders: List<orders::Order> = serde_json::from_value(orders(100)).unwrap();
    let expected = ranking::metered(orders.clone());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(ranking::metered(orders.clone()), expected));
        }
    });
}

#[test]
fn threads_share_one_array() {
    raml_runtime::raml! { fun mark (a : int array) i = a.(i) <- i }
    let array = raml_runtime::Array::from([0; 4]);
    std::thread::scope(|scope| {
        for index in 0..4 {
            let array = &array;
            scope.spawn(move || mark(array.clone(), index));
        }
    });
    assert_eq!(array.to_vec(), [0, 1, 2, 3]);
}

#[test]
fn plain_rust_is_bounded_through_the_library() {
    let mut stock = orders::stock::Stock::default();
    (0..300).for_each(|batch| stock.receive(batch % 100, 1));
    let deliveries = Vec::from_iter((1..100).map(|article| (article, 1)));
    let bound = running_low::within(0.into(), &mut stock, &deliveries, 4).unwrap_err().bound();
    let (low, cost) = running_low::within(bound, &mut stock, &deliveries, 4).unwrap();
    assert_eq!(low, [0]);
    assert!(cost.ticks() <= bound && bound <= cost.ticks() + cost.ticks());
}

#[test]
fn a_malformed_request_is_an_answer_too() {
    assert!(
        matches!(ask(1, &json!([{"order_id": 1}])), Response::Invalid(why) if why.contains("orderId"))
    );
}
