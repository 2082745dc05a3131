mod shop {
    raml_runtime::raml! {
        #![export(items)]
        type secret = Sealed of int
        fun seal cents = Sealed cents
        pub fun price cents = case seal cents { Sealed n => n }
    }
}

raml_runtime::raml! {
    import shop::items
    fun peek cents = seal cents
}

fn main() {
    let _: shop::Secret;
}
