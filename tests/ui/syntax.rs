use raml_runtime::raml;

raml! {
    type shape = Dot | Line of int
    fun area shape = case shape { Dot => 0 | Line n n }
    pub fun double shape = 2 * area shape
}

fn main() {
    // Nothing here adds a second message.
    let (sum, cost) = double::metered(Shape::Line(1));
    println!("{} {sum} {}", area(Shape::Dot), cost.ticks() <= double::BOUND.at(&[]));
}
