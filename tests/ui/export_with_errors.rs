mod shop {
    raml_runtime::raml! {
        #![export(items)]
        pub fun price (cents : int) = cents + "tax"
    }
}

raml_runtime::raml! {
    import shop::items
    fun twice cents = 2 * price cents
}

mod clashing {
    raml_runtime::raml! {
        #![export(total)]
        #[non_exhaustive]
        pub type kind = Book | Toy
        pub fun total (cents : int) = cents
    }
}

fn main() {
    twice(shop::price(1));
}
